#include "core/io/input_file.h"

#include <zlib.h>

#include <algorithm>
#include <system_error>

#include "absl/strings/str_cat.h"
#include "core/base/errors.h"
#include "core/base/status_macros.h"
#include "core/io/limits.h"

namespace unmix {

void ByteReader::Closer::operator()(gzFile_s* file) const { gzclose(file); }

absl::StatusOr<ByteReader> ByteReader::Open(const InputFile& file) {
  // Eight times zlib's default, for fewer system calls.
  constexpr int kBufferBytes = 1 << 16;
  ByteReader reader;
  reader.file_.reset(gzopen(file.path.c_str(), "rbe"));
  if (reader.file_ == nullptr)
    return SystemError(absl::StrCat("open ", file.name));
  gzbuffer(reader.file_.get(), kBufferBytes);
  reader.name_ = file.name;
  std::error_code ignored;
  reader.stored_bytes_ = std::filesystem::file_size(file.path, ignored);
  return reader;
}

absl::StatusOr<std::string> ByteReader::Read(size_t size) {
  // Clearing a large buffer would take longer than reading a small file.
  if (gzdirect(file_.get()) != 0) size = std::min<size_t>(size, stored_bytes_);
  std::string bytes(size, '\0');
  bytes.resize(gzfread(bytes.data(), 1, size, file_.get()));
  int error = Z_OK;
  gzerror(file_.get(), &error);
  if (error == Z_ERRNO) return SystemError(absl::StrCat("read ", name_));
  if (error != Z_OK) {
    return MalformedFileError(absl::StrCat(
        name_, ": the gzip stream is ",
        error == Z_BUF_ERROR ? "cut short" : "damaged", " near byte ",
        gzoffset(file_.get()), ". Copy or compress the file again."));
  }
  inflated_bytes_ += std::ssize(bytes);
  if (IsBeyond(kMaxInflatedBytes, inflated_bytes_, fraction()))
    return UnsuitableDataError(
        absl::StrCat(name_, ": it inflates to over ", kMaxInflatedBytes >> 30,
                     " GiB. Split it, or centroid its scans."));
  return bytes;
}

absl::StatusOr<std::string> ReadWholeFile(const InputFile& file) {
  // The limit is checked after each.
  constexpr int kChunkBytes = 1 << 20;
  UNMIX_ASSIGN_OR_RETURN(ByteReader reader, ByteReader::Open(file));
  for (std::string bytes;;) {
    UNMIX_ASSIGN_OR_RETURN(const std::string chunk, reader.Read(kChunkBytes));
    if (chunk.empty()) return bytes;
    bytes += chunk;
    if (IsBeyond(kMaxHeldFileBytes, std::ssize(bytes), reader.fraction()))
      return UnsuitableDataError(absl::StrCat(
          file.name, ": a file of this format may hold ",
          kMaxHeldFileBytes >> 30, " GiB. Save it as mzML or CSV."));
  }
}

double ByteReader::fraction() const {
  return std::min(
      1.0, static_cast<double>(gzoffset(file_.get())) /
               static_cast<double>(std::max<uintmax_t>(stored_bytes_, 1)));
}

}  // namespace unmix
