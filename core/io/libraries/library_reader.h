#ifndef UNMIX_CORE_IO_LIBRARIES_LIBRARY_READER_H_
#define UNMIX_CORE_IO_LIBRARIES_LIBRARY_READER_H_

#include "absl/status/statusor.h"
#include "core/annotation/library.h"
#include "core/base/context.h"
#include "core/io/input_file.h"

namespace unmix {

// Reads MSP, MGF or MassBank records. A damaged record is skipped, with a
// warning that gives its line. It is an error if none is left.
absl::StatusOr<Library> ReadLibrary(const InputFile& file, Context& context);

}  // namespace unmix

#endif  // UNMIX_CORE_IO_LIBRARIES_LIBRARY_READER_H_
