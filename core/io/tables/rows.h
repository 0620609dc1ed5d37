// The cells of a table as text, whatever kind of file holds them.

#ifndef UNMIX_CORE_IO_TABLES_ROWS_H_
#define UNMIX_CORE_IO_TABLES_ROWS_H_

#include <cstdint>
#include <string>
#include <vector>

#include "absl/functional/function_ref.h"
#include "absl/status/status.h"
#include "absl/strings/str_cat.h"
#include "core/base/context.h"
#include "core/io/input_file.h"
#include "core/io/tables/table_format.h"

namespace unmix {

struct Row {
  // The line on which it begins, or its number in the sheet.
  int64_t number = 0;
  // Unquoted and trimmed, and not all empty.
  std::vector<std::string> cells;
  // How much of the file has been read.
  double fraction = 0;
};

// Filled in before the first row is passed on, but for the warnings.
struct RowOrigin {
  std::string Place(int64_t number) const {
    return absl::StrCat(name, ", ", unit, " ", number);
  }

  std::string name;
  std::string unit = "line";
  // Whether empty cells at the end of a row are left out.
  bool is_sheet = false;
  std::vector<std::string> warnings = {};
  // The names of a workbook's visible sheets.
  std::vector<std::string> sheets = {};
};

// It may take the cells.
using RowSink = absl::FunctionRef<absl::Status(Row&)>;

// Text whose cells are parted by tabs, semicolons, commas, bars or spaces, and
// quoted as in RFC 4180.
absl::Status ReadCsvRows(const InputFile& file, const TableFormat& format,
                         Context& context, RowOrigin& origin, RowSink sink);

// One sheet of an Office Open XML workbook. A formula counts as its stored
// value.
absl::Status ReadXlsxRows(const InputFile& file, const TableFormat& format,
                          Context& context, RowOrigin& origin, RowSink sink);

}  // namespace unmix

#endif  // UNMIX_CORE_IO_TABLES_ROWS_H_
