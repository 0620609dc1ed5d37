#include "core/io/runs/mzml_array.h"

#include <libdeflate.h>
#include <libmsnumpress/MSNumpress.hpp>

#include <algorithm>
#include <cmath>
#include <memory>
#include <new>
#include <utility>

#include "absl/strings/escaping.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "core/base/errors.h"
#include "core/base/status_macros.h"

namespace unmix {
namespace {

absl::Status DamagedArrayError(absl::string_view problem) {
  return MalformedFileError(
      absl::StrCat("an array ", problem, ". Convert the run again."));
}

absl::StatusOr<std::string> Inflate(const std::string& compressed,
                                    size_t max_bytes) {
  thread_local const std::unique_ptr<libdeflate_decompressor,
                                     void (*)(libdeflate_decompressor*)>
      kDecompressor(libdeflate_alloc_decompressor(),
                    libdeflate_free_decompressor);
  if (kDecompressor == nullptr) throw std::bad_alloc();
  // Deflate cannot pack more tightly, whatever length is declared.
  constexpr size_t kMaxRatio = 1040;
  std::string bytes(std::min(max_bytes, kMaxRatio * compressed.size()), '\0');
  size_t size = 0;
  const libdeflate_result result = libdeflate_zlib_decompress(
      kDecompressor.get(), compressed.data(), compressed.size(), bytes.data(),
      bytes.size(), &size);
  if (result == LIBDEFLATE_INSUFFICIENT_SPACE) {
    return DamagedArrayError("holds more numbers than it declares");
  }
  if (result != LIBDEFLATE_SUCCESS)
    return DamagedArrayError("is not valid zlib data");
  bytes.resize(size);
  return bytes;
}

absl::StatusOr<std::vector<double>> DecodeNumpress(MzmlArray::Numpress codec,
                                                   std::string bytes) {
  namespace numpress = ms::numpress::MSNumpress;
  const size_t size = bytes.size();
  // A number takes at least half a byte.
  std::vector<double> values(2 * size);
  // The decoders read ahead of the end of a damaged array.
  bytes.append(sizeof(double), '\0');
  const auto* data = reinterpret_cast<const unsigned char*>(bytes.data());
  try {
    size_t count = 0;
    if (codec == MzmlArray::Numpress::kLinear) {
      count = numpress::decodeLinear(data, size, values.data());
    } else if (codec == MzmlArray::Numpress::kPositiveInteger) {
      count = numpress::decodePic(data, size, values.data());
    } else {
      count = numpress::decodeSlof(data, size, values.data());
    }
    values.resize(std::min(count, values.size()));
  } catch (const char*) {
    return DamagedArrayError("is not valid Numpress data");
  }
  return values;
}

absl::StatusOr<std::vector<double>> ToNumbers(const MzmlArray& array,
                                              std::string bytes) {
  if (bytes.empty()) return std::vector<double>();
  if (array.numpress != MzmlArray::Numpress::kNone) {
    return DecodeNumpress(array.numpress, std::move(bytes));
  }
  if (!array.number.IsKnown())
    return DamagedArrayError("does not say what type its numbers are");
  if (bytes.size() % array.number.bytes != 0)
    return DamagedArrayError("ends within a number");
  std::vector<double> values;
  AppendNumbers(bytes, array.number, values);
  return values;
}

}  // namespace

void MzmlArray::AddTerm(absl::string_view accession, absl::string_view name) {
  if (accession == "MS:1000514") {
    content = Content::kMz;
  } else if (accession == "MS:1000515") {
    content = Content::kIntensity;
  } else if (accession == "MS:1000521") {
    number = {'f', 4};
  } else if (accession == "MS:1000523") {
    number = {'f', 8};
  } else if (accession == "MS:1000519") {
    number = {'i', 4};
  } else if (accession == "MS:1000522") {
    number = {'i', 8};
  } else if (accession == "MS:1002312" || accession == "MS:1002746" ||
             accession == "MS:1003783") {
    numpress = Numpress::kLinear;
  } else if (accession == "MS:1002313" || accession == "MS:1002747" ||
             accession == "MS:1003784") {
    numpress = Numpress::kPositiveInteger;
  } else if (accession == "MS:1002314" || accession == "MS:1002748" ||
             accession == "MS:1003785") {
    numpress = Numpress::kShortLoggedFloat;
  } else if (accession == "MS:1003780") {
    zstd = zstd.value_or(ZstdLayout::kPlain);
  } else if (accession == "MS:1003781") {
    zstd = ZstdLayout::kShuffled;
  } else if (accession == "MS:1003782") {
    zstd = ZstdLayout::kDictionary;
  } else if (accession != "MS:1000574" && accession != "MS:1000576" &&
             absl::StrContains(name, "compression")) {
    unknown_compression = std::string(name);
  }
  // Numpress followed by zlib is written as two terms or as one.
  zlib = zlib || accession == "MS:1000574" || accession == "MS:1002746" ||
         accession == "MS:1002747" || accession == "MS:1002748";
  if (accession == "MS:1003783" || accession == "MS:1003784" ||
      accession == "MS:1003785")
    zstd = ZstdLayout::kPlain;
}

absl::Status MzmlArray::Append(absl::string_view text) {
  // Base64 of 64-bit numbers and a dictionary's indices, with room for line
  // breaks and indentation.
  constexpr int kMaxBytesPerNumber = 20;
  constexpr int kSpareBytes = 1 << 16;
  if (base64.size() + text.size() >
      kMaxBytesPerNumber * declared_length + kSpareBytes)
    return DamagedArrayError(absl::StrCat("holds far more than the ",
                                          declared_length,
                                          " numbers that it declares"));
  absl::StrAppend(&base64, text);
  return absl::OkStatus();
}

absl::StatusOr<std::vector<double>> MzmlArray::Decode() const {
  if (!unknown_compression.empty()) {
    return UnsuitableDataError(
        absl::StrCat("an array uses ", Quoted(unknown_compression),
                     ", which cannot be decoded. Convert the run again with "
                     "msconvert --zlib."));
  }
  std::string bytes;
  if (!absl::Base64Unescape(base64, &bytes))
    return DamagedArrayError("is not valid base64");
  if (zstd &&
      (zlib || (zstd != ZstdLayout::kPlain && numpress != Numpress::kNone)))
    return DamagedArrayError("names compressions that do not go together");
  if (zstd && !bytes.empty()) {
    absl::StatusOr<std::string> unpacked =
        UnpackZstdArray(bytes, *zstd, declared_length, number.bytes);
    if (!unpacked.ok()) return DamagedArrayError(unpacked.status().message());
    bytes = *std::move(unpacked);
  }
  if (zlib && !bytes.empty()) {
    constexpr size_t kNumpressHeaderBytes = 16;
    UNMIX_ASSIGN_OR_RETURN(bytes,
                           Inflate(bytes, declared_length * sizeof(double) +
                                              kNumpressHeaderBytes));
  }
  UNMIX_ASSIGN_OR_RETURN(std::vector<double> values,
                         ToNumbers(*this, std::move(bytes)));
  if (values.size() != declared_length) {
    return DamagedArrayError(absl::StrCat(
        "holds ", values.size(), " numbers but declares ", declared_length));
  }
  if (!std::ranges::all_of(values,
                           [](double value) { return std::isfinite(value); })) {
    return DamagedArrayError("holds a number that is not finite");
  }
  return values;
}

}  // namespace unmix
