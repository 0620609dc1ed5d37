// The binary data arrays of mzML, and the like of mzXML.

#ifndef UNMIX_CORE_IO_RUNS_MZML_ARRAY_H_
#define UNMIX_CORE_IO_RUNS_MZML_ARRAY_H_

#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
#include "core/io/binary_numbers.h"
#include "core/io/runs/zstd_array.h"

namespace unmix {

// A <binaryDataArray>, as described by its controlled-vocabulary terms.
struct MzmlArray {
  enum class Content { kOther, kMz, kIntensity };

  enum class Numpress { kNone, kLinear, kPositiveInteger, kShortLoggedFloat };

  Content content = Content::kOther;
  NumberType number;
  Numpress numpress = Numpress::kNone;
  bool zlib = false;
  std::optional<ZstdLayout> zstd;
  // The name of a compression that cannot be decoded, if one is used.
  std::string unknown_compression;
  size_t declared_length = 0;
  std::string base64;

  // Takes note of one term. Terms that do not bear on decoding are ignored.
  void AddTerm(absl::string_view accession, absl::string_view name);

  // Fails once there is far more text than the declared length takes.
  absl::Status Append(absl::string_view text);

  // Exactly `declared_length` finite numbers, or an error that says what is
  // wrong but not where.
  absl::StatusOr<std::vector<double>> Decode() const;
};

}  // namespace unmix

#endif  // UNMIX_CORE_IO_RUNS_MZML_ARRAY_H_
