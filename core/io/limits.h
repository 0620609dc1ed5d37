// How large an input may be. Each lies well above real use; docs/formats.md
// lists them.

#ifndef UNMIX_CORE_IO_LIMITS_H_
#define UNMIX_CORE_IO_LIMITS_H_

#include <cstddef>
#include <cstdint>

namespace unmix {

inline constexpr int64_t kMaxFileBytes = int64_t{200} << 30;
// Also after inflating.
inline constexpr int64_t kMaxInflatedBytes = kMaxFileBytes;
// For netCDF, JCAMP-DX and xlsx, which are held whole.
inline constexpr size_t kMaxHeldFileBytes = size_t{4} << 30;
inline constexpr size_t kMaxPeaksPerScan = 20'000'000;
inline constexpr int kMaxXmlDepth = 100;
// Of one tag or comment.
inline constexpr int64_t kMaxXmlTokenBytes = int64_t{8} << 20;
inline constexpr size_t kMaxLineBytes = size_t{64} << 20;
inline constexpr size_t kMaxCellsPerRow = 4'000'000;
inline constexpr int64_t kMaxMatrixCells = 1'000'000'000;
// Of JCAMP-DX or Bruker's, in one file or archive.
inline constexpr size_t kMaxSpectra = 1'000'000;
inline constexpr size_t kMaxZippedJcampBytes = size_t{256} << 20;
inline constexpr size_t kMaxLibraryRecords = 20'000'000;
inline constexpr size_t kMaxPeaksPerRecord = 1'000'000;

// Whether an input is beyond `limit`, given that the share `fraction` of it
// holds `count`. Once a fair sample has been seen, one that is heading for
// twice the limit counts, so that its refusal need not wait or take the memory.
inline bool IsBeyond(int64_t limit, int64_t count, double fraction) {
  // Half a percent of the limit takes little memory, yet is far more than a
  // file's header, from which the rest could not be judged.
  constexpr int kLimitOverFairSample = 200;
  return count > limit ||
         (count > limit / kLimitOverFairSample && fraction > 0 &&
          static_cast<double>(count) / fraction >
              2 * static_cast<double>(limit));
}

}  // namespace unmix

#endif  // UNMIX_CORE_IO_LIMITS_H_
