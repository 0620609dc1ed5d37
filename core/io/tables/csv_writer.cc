#include "core/io/tables/csv_writer.h"

#include <array>
#include <charconv>
#include <cmath>

#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "core/base/text.h"

namespace unmix {
namespace {

void WriteCell(const std::string& cell, char separator, std::ostream& out) {
  // A reader that has to guess the separator prefers the others to a comma.
  if (cell.find_first_of(separator == ',' ? ",;\t|\"\n\r" : "\t\"\n\r") ==
      std::string::npos) {
    out << cell;
  } else {
    out << '"' << absl::StrReplaceAll(cell, {{"\"", "\"\""}}) << '"';
  }
}

std::string ShortestDigits(double value) {
  std::array<char, 32> digits;
  return {
      digits.data(),
      std::to_chars(digits.data(), digits.data() + digits.size(), value).ptr};
}

}  // namespace

std::string GuardedForSpreadsheets(std::string cell) {
  if (!cell.empty() && absl::StrContains("=+-@\t\r", cell.front()) &&
      !ParseNumberWithEitherMark(cell))
    cell.insert(0, "'");
  return cell;
}

std::string NumberCell(double value) {
  return std::isnan(value) ? "" : absl::StrCat(value);
}

std::string FixedIfAny(std::optional<double> value, int decimals) {
  return value ? FormatFixed(*value, decimals) : "";
}

void WriteRow(const std::vector<std::string>& cells, char separator,
              std::ostream& out) {
  for (size_t i = 0; i < cells.size(); ++i) {
    if (i > 0) out << separator;
    WriteCell(GuardedForSpreadsheets(cells[i]), separator, out);
  }
  out << '\n';
}

void WriteCsv(const Table& table, absl::string_view corner, std::ostream& out) {
  std::vector<std::string> cells = {std::string(corner)};
  cells.insert(cells.end(), table.column_names.begin(),
               table.column_names.end());
  WriteRow(cells, ',', out);
  for (size_t row = 0; row < table.rows(); ++row) {
    cells[0] = table.row_names[row];
    for (size_t column = 0; column < table.columns(); ++column) {
      cells[column + 1] = ShortestDigits(table.at(row, column));
    }
    WriteRow(cells, ',', out);
  }
}

}  // namespace unmix
