#ifndef UNMIX_CORE_IO_TABLES_NPY_READER_H_
#define UNMIX_CORE_IO_TABLES_NPY_READER_H_

#include <cstdint>
#include <utility>

#include "absl/status/statusor.h"
#include "core/base/context.h"
#include "core/base/table.h"
#include "core/io/input_file.h"

namespace unmix {

// Reads NumPy's format, versions 1 to 3: an array of one or two dimensions, of
// floats or integers in either byte order and memory order. Rows and columns
// get numbered names. Nothing is ever unpickled.
absl::StatusOr<Table> ReadNpy(const InputFile& file, Context& context);

// The rows and columns that its header claims.
absl::StatusOr<std::pair<int64_t, int64_t>> ReadNpyShape(const InputFile& file);

}  // namespace unmix

#endif  // UNMIX_CORE_IO_TABLES_NPY_READER_H_
