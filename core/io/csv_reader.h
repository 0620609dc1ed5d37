#ifndef UNMIX_CORE_IO_CSV_READER_H_
#define UNMIX_CORE_IO_CSV_READER_H_

#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "core/base/context.h"
#include "core/base/table.h"
#include "core/io/input_file.h"

namespace unmix {

struct TableFile {
  Table table;
  std::vector<std::string> warnings;
};

// Reads a table whose cells are parted by commas, semicolons or tabs and quoted
// as in RFC 4180. The first row and the first column are names, unless the
// first row is all numbers: then nothing is. Every other cell must be a finite
// number, or else empty or a spelling of NA, which gives NaN.
absl::StatusOr<TableFile> ReadCsv(const InputFile& file, Context& context);

}  // namespace unmix

#endif  // UNMIX_CORE_IO_CSV_READER_H_
