#ifndef UNMIX_TESTS_SUPPORT_FILES_H_
#define UNMIX_TESTS_SUPPORT_FILES_H_

#include <filesystem>
#include <string>
#include <vector>

namespace unmix::test {

// A new folder that is removed with the object.
class TempFolder {
 public:
  TempFolder();
  TempFolder(const TempFolder&) = delete;
  TempFolder& operator=(const TempFolder&) = delete;
  ~TempFolder();

  const std::filesystem::path& path() const { return path_; }
  std::filesystem::path operator/(const std::string& name) const {
    return path_ / name;
  }

  // Makes the file, with any folders above it, and returns its path.
  std::filesystem::path Write(const std::string& name,
                              const std::string& content) const;

 private:
  std::filesystem::path path_;
};

std::string ReadFile(const std::filesystem::path& path);

// The sorted names of the regular files in and below `folder`.
std::vector<std::string> FilesIn(const std::filesystem::path& folder);

std::string Gzipped(const std::string& bytes);

}  // namespace unmix::test

#endif  // UNMIX_TESTS_SUPPORT_FILES_H_
