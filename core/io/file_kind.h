// What kind of input a file is, and in which format.

#ifndef UNMIX_CORE_IO_FILE_KIND_H_
#define UNMIX_CORE_IO_FILE_KIND_H_

#include <optional>

#include "absl/status/statusor.h"
#include "core/io/input_file.h"

namespace unmix {

enum class FileKind { kRun, kLibrary, kTable };

// Those of one kind are together.
enum class FileFormat {
  kMzml,
  kMzxml,
  kNetcdf,
  kMsp,
  kMgf,
  kMassBank,
  kCsv,
  kXlsx,
  kNpy
};

FileKind KindOf(FileFormat format);

// Tells the format from the first bytes, never from the name. A file that
// cannot be read, or is not of the `expected` kind, gets an error that says
// what it seems to be and what to do.
absl::StatusOr<FileFormat> DetectFormat(
    const InputFile& file, std::optional<FileKind> expected = std::nullopt);

}  // namespace unmix

#endif  // UNMIX_CORE_IO_FILE_KIND_H_
