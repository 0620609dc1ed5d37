#ifndef UNMIX_SERVER_STORE_CONTENT_SPILL_BUFFER_H_
#define UNMIX_SERVER_STORE_CONTENT_SPILL_BUFFER_H_

#include <cstdint>
#include <filesystem>
#include <fstream>
#include <functional>
#include <optional>
#include <streambuf>
#include <string>
#include <utility>

#include "proto/checksum.h"

namespace unmix::server {

// A stream's buffer that makes its file only once it overflows. It asks
// `admit` before each write to the file, and fails if that refuses the bytes.
class SpillBuffer : public std::streambuf {
 public:
  SpillBuffer(std::filesystem::path path, size_t capacity,
              std::function<bool(int64_t)> admit)
      : path_(std::move(path)),
        admit_(std::move(admit)),
        bytes_(capacity, '\0') {
    setp(bytes_.data(), bytes_.data() + bytes_.size());
  }

  // All that was written, unless there is a file.
  std::optional<std::string> held() const {
    if (file_.is_open() || !good_) return std::nullopt;
    return std::string(pbase(), pptr());
  }

  // Leaves all that was written in the file. If it fails, errno tells why.
  std::optional<wire::Checksum> Close() {
    if (!Spill() || file_.close() == nullptr) return std::nullopt;
    return hasher_.Finish();
  }

 private:
  int_type overflow(int_type next) override {
    if (!Spill()) return traits_type::eof();
    return next == traits_type::eof() ? 0
                                      : sputc(traits_type::to_char_type(next));
  }

  // A failure is final, as not every writer is told of it.
  bool Spill() {
    const std::streamsize size = pptr() - pbase();
    good_ = good_ && admit_(size) &&
            (file_.is_open() ||
             file_.open(path_, std::ios::out | std::ios::binary) != nullptr) &&
            file_.sputn(pbase(), size) == size;
    hasher_.Add({pbase(), static_cast<size_t>(size)});
    setp(pbase(), epptr());
    return good_;
  }

  const std::filesystem::path path_;
  const std::function<bool(int64_t)> admit_;
  std::string bytes_;
  std::filebuf file_;
  wire::Hasher hasher_;
  bool good_ = true;
};

}  // namespace unmix::server

#endif  // UNMIX_SERVER_STORE_CONTENT_SPILL_BUFFER_H_
