#include "core/io/csv_reader.h"

#include <algorithm>
#include <array>
#include <limits>
#include <optional>
#include <span>
#include <utility>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "core/base/errors.h"
#include "core/base/status_macros.h"
#include "core/io/csv_rows.h"
#include "core/io/file_kind.h"
#include "core/io/text.h"

namespace unmix {
namespace {

using Cells = std::vector<std::string>;

bool AllNumbers(std::span<const std::string> cells) {
  return std::ranges::all_of(cells, [](const std::string& cell) {
    return ParseNumberWithEitherMark(cell).has_value();
  });
}

// Whether numbers rise or fall throughout, as wavenumbers or shifts do.
bool IsAxis(std::span<const std::string> numbers) {
  const auto value = [](const std::string& cell) {
    return *ParseNumberWithEitherMark(cell);
  };
  return std::ranges::is_sorted(numbers, std::less(), value) ||
         std::ranges::is_sorted(numbers, std::greater(), value);
}

// Whether the comma of a number such as "1,234" could be grouping thousands.
bool MayGroupThousands(absl::string_view number) {
  if (number.front() == '-') number.remove_prefix(1);
  const size_t comma = number.find(',');
  return comma >= 1 && comma <= 3 && number.size() == comma + 4 &&
         number.front() != '0' &&
         std::ranges::all_of(number.substr(comma + 1), absl::ascii_isdigit);
}

bool IsMissing(absl::string_view cell) {
  constexpr std::array kSpellings = {"",    "na",   "n/a", "#n/a",
                                     "nan", "null", "none"};
  return std::ranges::any_of(kSpellings, [&](const char* spelling) {
    return absl::EqualsIgnoreCase(cell, spelling);
  });
}

class TableParser {
 public:
  explicit TableParser(const CsvRows& rows) : rows_(rows) {}

  absl::Status AddRow(Cells& cells) {
    // Spreadsheets pad rows with empty cells.
    while (cells.size() > width_ && cells.back().empty()) cells.pop_back();
    if (width_ == 0) {
      width_ = cells.size();
      first_line_ = rows_.line_number();
      has_names_ = !AllNumbers(cells);
      if (has_names_) return SetHeader(cells);
      table_.column_names = NumberedNames("column_", width_);
    }
    if (cells.size() != width_) {
      return MalformedFileError(
          absl::StrCat(Place(), ": the row has ", cells.size(),
                       " cells but line ", first_line_, " has ", width_,
                       ". Give every row the same number of cells, and put "
                       "nothing above the header."));
    }
    if (has_names_) UNMIX_RETURN_IF_ERROR(CheckName(cells, 0));
    table_.row_names.push_back(
        has_names_ ? cells[0] : absl::StrCat("row_", table_.rows() + 1));
    for (size_t column = has_names_ ? 1 : 0; column < width_; ++column) {
      UNMIX_RETURN_IF_ERROR(AddNumber(cells, column));
    }
    return absl::OkStatus();
  }

  absl::StatusOr<TableFile> Finish(const std::string& name) {
    if (table_.values.empty()) {
      return MalformedFileError(absl::StrCat(
          name,
          ": the table has no numbers. It needs a header "
          "row, then a row for each observation: its name and its values."));
    }
    if (first_comma_ && (has_point_ || !comma_is_decimal_)) {
      return MalformedFileError(absl::StrCat(
          *first_comma_,
          has_point_ ? " has a comma, while other numbers have a decimal point"
                     : " could have a decimal comma or a thousands separator",
          ". Save the table with decimal points and without thousands "
          "separators."));
    }
    std::vector<std::string> warnings = rows_.lines().warnings();
    if (has_names_) WarnOfDoubtfulNames(name, warnings);
    return TableFile{std::move(table_), std::move(warnings)};
  }

 private:
  std::string Place() const { return rows_.lines().Place(rows_.line_number()); }

  std::string Place(size_t column) const {
    std::string place = absl::StrCat(Place(), ", column ", column + 1);
    if (has_names_ && column > 0 && column <= table_.columns()) {
      absl::StrAppend(&place, " (", Quoted(table_.column_names[column - 1]),
                      ")");
    }
    return place;
  }

  absl::Status CheckName(const Cells& cells, size_t column) const {
    if (cells[column].size() <= Table::kMaxNameBytes) return absl::OkStatus();
    return MalformedFileError(absl::StrCat(
        Place(column), ": the name is longer than ", Table::kMaxNameBytes,
        " bytes. Check the separators and quotes, or shorten it."));
  }

  absl::Status SetHeader(const Cells& cells) {
    for (size_t column = 0; column < cells.size(); ++column) {
      UNMIX_RETURN_IF_ERROR(CheckName(cells, column));
    }
    corner_ = cells[0];
    table_.column_names.assign(cells.begin() + 1, cells.end());
    return absl::OkStatus();
  }

  absl::Status AddNumber(const Cells& cells, size_t column) {
    const std::string& cell = cells[column];
    const std::optional<double> number = ParseNumberWithEitherMark(cell);
    if (!number && IsMissing(cell)) {
      table_.values.push_back(std::numeric_limits<double>::quiet_NaN());
      return absl::OkStatus();
    }
    if (!number) {
      return MalformedFileError(absl::StrCat(
          Place(column), ": ", Quoted(cell), " is not a finite number",
          ". Put a number or NA there, or remove the row or the column."));
    }
    if (cell.find(',') != std::string::npos) {
      if (!first_comma_)
        first_comma_ = absl::StrCat(Place(column), ": ", Quoted(cell));
      comma_is_decimal_ = comma_is_decimal_ || !MayGroupThousands(cell);
    } else {
      has_point_ = has_point_ || cell.find('.') != std::string::npos;
    }
    table_.values.push_back(*number);
    return absl::OkStatus();
  }

  void WarnOfDoubtfulNames(const std::string& name,
                           std::vector<std::string>& warnings) const {
    for (const char* total : {"total", "sum", "mean", "average"}) {
      if (!absl::EqualsIgnoreCase(table_.row_names.back(), total)) continue;
      warnings.push_back(absl::StrCat(name, ": the last row, ",
                                      Quoted(table_.row_names.back()),
                                      ", was taken for an observation. If it "
                                      "sums up the others, remove it."));
    }
    if (corner_.empty()) return;
    if (AllNumbers(table_.column_names) && !IsAxis(table_.column_names)) {
      warnings.push_back(
          absl::StrCat(name, ": line ", first_line_,
                       " was taken for the header "
                       "although it holds unordered numbers. If it is an "
                       "observation, add a header above it."));
    }
    if (AllNumbers(table_.row_names)) {
      warnings.push_back(
          absl::StrCat(name, ": the first column, ", Quoted(corner_),
                       ", was taken "
                       "for names although it holds numbers. If it is a "
                       "channel, add a column of names before it."));
    }
  }

  const CsvRows& rows_;
  Table table_;
  size_t width_ = 0;
  int64_t first_line_ = 0;
  bool has_names_ = false;
  std::string corner_;
  // The place and text of the first number with a comma.
  std::optional<std::string> first_comma_;
  bool has_point_ = false;
  bool comma_is_decimal_ = false;
};

}  // namespace

absl::StatusOr<TableFile> ReadCsv(const InputFile& file, Context& context) {
  UNMIX_RETURN_IF_ERROR(CheckFileKind(file, FileKind::kTable));
  UNMIX_ASSIGN_OR_RETURN(LineReader lines,
                         LineReader::Open(file, "reading the matrix", context));
  CsvRows rows(std::move(lines));
  TableParser parser(rows);
  Cells cells;
  while (true) {
    UNMIX_ASSIGN_OR_RETURN(const bool found, rows.Next(cells));
    if (!found) return parser.Finish(file.name);
    UNMIX_RETURN_IF_ERROR(parser.AddRow(cells));
  }
}

}  // namespace unmix
