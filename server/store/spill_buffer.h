#ifndef UNMIX_SERVER_STORE_SPILL_BUFFER_H_
#define UNMIX_SERVER_STORE_SPILL_BUFFER_H_

#include <filesystem>
#include <fstream>
#include <optional>
#include <streambuf>
#include <string>
#include <utility>

namespace unmix::server {

// A stream's buffer that makes its file only once it overflows.
class SpillBuffer : public std::streambuf {
 public:
  SpillBuffer(std::filesystem::path path, size_t capacity)
      : path_(std::move(path)), bytes_(capacity, '\0') {
    setp(bytes_.data(), bytes_.data() + bytes_.size());
  }

  // All that was written, unless there is a file.
  std::optional<std::string> held() const {
    if (file_.is_open()) return std::nullopt;
    return std::string(pbase(), pptr());
  }

  // Leaves all that was written in the file. If it fails, errno tells why.
  bool Close() { return Spill() && file_.close() != nullptr; }

 private:
  int_type overflow(int_type next) override {
    if (!Spill()) return traits_type::eof();
    return next == traits_type::eof() ? 0
                                      : sputc(traits_type::to_char_type(next));
  }

  bool Spill() {
    if (!file_.is_open() &&
        file_.open(path_, std::ios::out | std::ios::binary) == nullptr)
      return false;
    const std::streamsize size = pptr() - pbase();
    setp(pbase(), epptr());
    return file_.sputn(pbase(), size) == size;
  }

  const std::filesystem::path path_;
  std::string bytes_;
  std::filebuf file_;
};

}  // namespace unmix::server

#endif  // UNMIX_SERVER_STORE_SPILL_BUFFER_H_
