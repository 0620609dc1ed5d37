#ifndef UNMIX_CORE_IO_MSP_READER_H_
#define UNMIX_CORE_IO_MSP_READER_H_

#include "absl/status/statusor.h"
#include "core/base/context.h"
#include "core/io/input_file.h"
#include "core/search/library.h"

namespace unmix {

// Reads an MSP library. A damaged record is skipped, and named with its line in
// the library's warnings. A file without one good record is an error.
absl::StatusOr<Library> ReadMsp(const InputFile& file, Context& context);

}  // namespace unmix

#endif  // UNMIX_CORE_IO_MSP_READER_H_
