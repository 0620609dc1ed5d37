#ifndef UNMIX_CORE_IO_ZIP_ARCHIVE_H_
#define UNMIX_CORE_IO_ZIP_ARCHIVE_H_

#include <memory>
#include <string>

#include "absl/status/statusor.h"
#include "core/base/context.h"
#include "core/io/input_file.h"
#include "core/io/xml_reader.h"

struct zip;

namespace unmix {

// A zip archive of XML documents, held in memory. Nothing is unpacked to disk.
class ZipArchive {
 public:
  static absl::StatusOr<ZipArchive> Open(const InputFile& file);

  bool Has(const std::string& member) const;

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
