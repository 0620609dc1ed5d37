// Writes CSV and TSV that spreadsheets open safely.

#ifndef UNMIX_CORE_IO_TABLES_CSV_WRITER_H_
#define UNMIX_CORE_IO_TABLES_CSV_WRITER_H_

#include <optional>
#include <ostream>
#include <string>
#include <vector>

#include "absl/strings/string_view.h"
#include "core/base/table.h"

namespace unmix {

// Text that a spreadsheet would run as a formula gets an apostrophe in front.
std::string GuardedForSpreadsheets(std::string cell);

// These two are empty for a number that is not known: NaN, or absent.
std::string NumberCell(double value);
std::string FixedIfAny(std::optional<double> value, int decimals);

// Writes one row of guarded cells, quoted as in RFC 4180. `separator` is a
// comma or a tab.
void WriteRow(const std::vector<std::string>& cells, char separator,
              std::ostream& out);

// Writes `table` as CSV with `corner` above the row names. Numbers read back
// exactly.
void WriteCsv(const Table& table, absl::string_view corner, std::ostream& out);

}  // namespace unmix

#endif  // UNMIX_CORE_IO_TABLES_CSV_WRITER_H_
