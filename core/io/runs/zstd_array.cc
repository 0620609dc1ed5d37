#include "core/io/runs/zstd_array.h"

#include <zstd.h>
#include <zstd_errors.h>

#include <algorithm>
#include <cstdint>
#include <cstring>
#include <memory>
#include <new>

#include "core/base/errors.h"
#include "core/base/status_macros.h"

namespace unmix {
namespace {

// Of a dictionary, and more than that of Numpress.
constexpr size_t kZstdHeaderBytes = 16;

absl::StatusOr<std::string> DecompressZstd(absl::string_view compressed,
                                           size_t max_bytes) {
  thread_local const std::unique_ptr<ZSTD_DCtx, size_t (*)(ZSTD_DCtx*)> kState(
      ZSTD_createDCtx(), ZSTD_freeDCtx);
  if (kState == nullptr) throw std::bad_alloc();
  // A block of 128 KiB takes at least four bytes, whatever length is declared.
  constexpr size_t kMaxRatio = 1 << 15;
  std::string bytes(std::min(max_bytes, kMaxRatio * compressed.size()), '\0');
  // In one call, zstd allocates no window of the size that a frame asks for.
  const size_t size =
      ZSTD_decompressDCtx(kState.get(), bytes.data(), bytes.size(),
                          compressed.data(), compressed.size());
  if (ZSTD_isError(size) != 0)
    return MalformedFileError(ZSTD_getErrorCode(size) ==
                                      ZSTD_error_dstSize_tooSmall
                                  ? "holds more numbers than it declares"
                                  : "is not valid zstd data");
  bytes.resize(size);
  return bytes;
}

// `width` divides the size.
std::string Unshuffled(absl::string_view shuffled, size_t width) {
  const size_t count = shuffled.size() / width;
  std::string bytes(shuffled.size(), '\0');
  for (size_t byte = 0; byte < width; ++byte) {
    for (size_t i = 0; i < count; ++i)
      bytes[i * width + byte] = shuffled[byte * count + i];
  }
  return bytes;
}

uint64_t LittleEndianAt(absl::string_view bytes, size_t at, size_t width) {
  uint64_t number = 0;
  std::memcpy(&number, bytes.data() + at, width);
  return number;
}

// Where the indices begin and how many entries there are, in 64 bits each; then
// the entries and the indices, both shuffled.
absl::StatusOr<std::string> LookUpEntries(absl::string_view bytes,
                                          size_t length, size_t width) {
  const auto damaged = [] {
    return MalformedFileError(
        "has a dictionary that does not fit its length and type");
  };
  if (bytes.size() < kZstdHeaderBytes) return damaged();
  const uint64_t start = LittleEndianAt(bytes, 0, sizeof(uint64_t));
  const uint64_t count = LittleEndianAt(bytes, sizeof(uint64_t), sizeof(count));
  if (count == 0 && bytes.size() == kZstdHeaderBytes) return std::string();
  if (length == 0 || count > length || start > bytes.size() ||
      start != kZstdHeaderBytes + count * width)
    return damaged();
  // Writers differ on the width for exactly 256 or 65,536 entries, so it is
  // taken from the room that the indices fill.
  const size_t index_width = (bytes.size() - start) / length;
  const auto width_for = [](uint64_t largest) -> size_t {
    return largest <= UINT8_MAX ? 1 : largest <= UINT16_MAX ? 2 : 4;
  };
  if (start + index_width * length != bytes.size() ||
      (index_width != width_for(count) && index_width != width_for(count - 1)))
    return damaged();
  const std::string entries =
      Unshuffled(bytes.substr(kZstdHeaderBytes, count * width), width);
  const std::string indices = Unshuffled(bytes.substr(start), index_width);
  std::string numbers;
  numbers.reserve(length * width);
  for (size_t i = 0; i < length; ++i) {
    const uint64_t index =
        LittleEndianAt(indices, i * index_width, index_width);
    if (index >= count) return damaged();
    numbers.append(entries, index * width, width);
  }
  return numbers;
}

}  // namespace

absl::StatusOr<std::string> UnpackZstdArray(absl::string_view compressed,
                                            ZstdLayout layout, size_t length,
                                            size_t width) {
  const size_t index_bytes =
      layout == ZstdLayout::kDictionary ? sizeof(uint32_t) : 0;
  UNMIX_ASSIGN_OR_RETURN(
      std::string bytes,
      DecompressZstd(compressed, kZstdHeaderBytes +
                                     length * (sizeof(double) + index_bytes)));
  if (layout == ZstdLayout::kPlain || bytes.empty()) return bytes;
  if (width == 0)
    return MalformedFileError("does not say what type its numbers are");
  if (layout == ZstdLayout::kDictionary)
    return LookUpEntries(bytes, length, width);
  if (bytes.size() % width != 0)
    return MalformedFileError("ends within a number");
  return Unshuffled(bytes, width);
}

}  // namespace unmix
