// The zstd compressions of mzML's arrays, MS:1003780 to MS:1003785. Errors
// continue the words "an array".

#ifndef UNMIX_CORE_IO_RUNS_ZSTD_ARRAY_H_
#define UNMIX_CORE_IO_RUNS_ZSTD_ARRAY_H_

#include <cstddef>
#include <string>

#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"

namespace unmix {

// How the bytes were arranged before they were compressed.
enum class ZstdLayout {
  kPlain,
  // The first bytes of all numbers, then their second bytes, and so on.
  kShuffled,
  // The distinct numbers, and an index into them for each place.
  kDictionary
};

// The bytes of an array that declares `length` numbers of `width` bytes each.
// Only kPlain does without the width. The memory is bounded by `length`.
absl::StatusOr<std::string> UnpackZstdArray(absl::string_view compressed,
                                            ZstdLayout layout, size_t length,
                                            size_t width);

}  // namespace unmix

#endif  // UNMIX_CORE_IO_RUNS_ZSTD_ARRAY_H_
