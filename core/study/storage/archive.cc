#include "core/study/storage/archive.h"

#include <zlib.h>

#include <system_error>

namespace unmix {
namespace {

// Stands before each part.
struct Frame {
  uint64_t size = 0;
  uint64_t checksum = 0;
};

// It starts from 1, so that a stretch of zeros is no empty part.
uint64_t ChecksumOfPart(std::string_view bytes) {
  return crc32_z(1, reinterpret_cast<const Bytef*>(bytes.data()), bytes.size());
}

}  // namespace

PartOffset PartWriter::AddBytes(std::string_view bytes) {
  const Frame frame = {bytes.size(), ChecksumOfPart(bytes)};
  out_.write(reinterpret_cast<const char*>(&frame), sizeof(frame)) << bytes;
  return std::exchange(
      size_, size_ + static_cast<PartOffset>(sizeof(frame) + bytes.size()));
}

std::optional<std::string> PartReader::BytesAt(PartOffset offset) {
  const PartOffset end = in_.seekg(0, std::ios::end).tellg();
  if (offset == kLastPart)
    offset = end - static_cast<PartOffset>(sizeof(Frame) + sizeof(PartOffset));
  Frame frame;
  if (!in_.seekg(offset).read(reinterpret_cast<char*>(&frame), sizeof(frame)) ||
      std::cmp_greater(frame.size, end - offset))
    return std::nullopt;
  std::string bytes(frame.size, '\0');
  if (!in_.read(bytes.data(), std::ssize(bytes)) ||
      ChecksumOfPart(bytes) != frame.checksum)
    return std::nullopt;
  return bytes;
}

absl::Status PartReader::Discard() const {
  std::error_code ignored;
  std::filesystem::remove(path_, ignored);
  return absl::DataLossError(
      "the stored output of one of the job's tasks is lost or damaged. The "
      "operator should check the server's disk.");
}

}  // namespace unmix
