#ifndef UNMIX_CORE_IO_FILE_KIND_H_
#define UNMIX_CORE_IO_FILE_KIND_H_

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "core/io/input_file.h"

namespace unmix {

enum class FileKind { kRun, kLibrary, kTable };

// Tells the kind from the first bytes, never from the name. A file of no
// readable kind gets an error that says what it seems to be and what to do.
absl::StatusOr<FileKind> DetectFileKind(const InputFile& file);

// OK if the file is of the `expected` kind.
absl::Status CheckFileKind(const InputFile& file, FileKind expected);

}  // namespace unmix

#endif  // UNMIX_CORE_IO_FILE_KIND_H_
