#ifndef UNMIX_CORE_IO_ZIP_ARCHIVE_H_
#define UNMIX_CORE_IO_ZIP_ARCHIVE_H_

#include <cstdint>
#include <memory>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "core/base/context.h"
#include "core/io/input_file.h"
#include "core/io/xml_reader.h"

struct zip;

namespace unmix {

struct ZipMember {
  absl::string_view file_name() const {
    return absl::string_view(path).substr(path.rfind('/') + 1);
  }

  // In UTF-8, with "/" between folders.
  std::string path;
  uint64_t index = 0;
  // Once inflated, as the archive declares.
  uint64_t bytes = 0;
};

// A zip archive. It is held in memory only if it is gzipped as well, and
// nothing is unpacked to disk.
class ZipArchive {
 public:
  static absl::StatusOr<ZipArchive> Open(const InputFile& file);

  bool Has(const std::string& member) const;

  // All but folders, and what macOS and Windows leave in them.
  std::vector<ZipMember> Files() const;

  // The whole member, or its first `most` bytes.
  absl::StatusOr<std::string> ReadStart(const ZipMember& member,
                                        size_t most) const;

  // As ReadXml(). `fraction` follows how much of the member has been read.
  absl::Status ReadMember(const std::string& member, XmlHandler& handler,
                          Context& context, double* fraction = nullptr) const;

 private:
  struct Closer {
    void operator()(zip* archive) const;
  };

  std::string name_;
  // Behind a pointer, because the archive points into it.
  std::unique_ptr<std::string> bytes_;
  std::unique_ptr<zip, Closer> archive_;
};

}  // namespace unmix

#endif  // UNMIX_CORE_IO_ZIP_ARCHIVE_H_
