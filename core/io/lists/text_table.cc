#include "core/io/lists/text_table.h"

#include <algorithm>
#include <utility>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "core/base/errors.h"
#include "core/base/status_macros.h"
#include "core/base/table.h"
#include "core/base/text.h"
#include "core/base/utf8.h"
#include "core/io/file_kind.h"
#include "core/io/tables/cell_numbers.h"
#include "core/io/tables/rows.h"
#include "core/io/tables/table_words.h"

namespace unmix {
namespace {

absl::StatusOr<std::vector<TextTable::Row>> RowsOfList(
    const InputFile& file, const TableFormat& format, Context& context,
    RowOrigin& origin) {
  // Far more than a list needs. A matrix that is given by mistake is refused
  // before it fills the memory as text.
  constexpr size_t kMaxCells = 2'000'000;
  // A list may be a single column, which is no table to DetectFormat().
  const absl::StatusOr<FileFormat> stored = DetectFormat(file);
  const auto read =
      stored.ok() && *stored == FileFormat::kXlsx ? ReadXlsxRows : ReadCsvRows;
  std::vector<TextTable::Row> rows;
  size_t count = 0;
  UNMIX_RETURN_IF_ERROR(read(file, format, context, origin, [&](Row& row) {
    count += row.cells.size();
    if (count > kMaxCells)
      return MalformedFileError(
          absl::StrCat(file.name, ": the table has over ", kMaxCells,
                       " cells. Check that the right file was given."));
    for (std::string& cell : row.cells)
      cell.resize(Utf8Prefix(cell, Table::kMaxNameBytes).size());
    rows.push_back({origin.Place(row.number), std::move(row.cells)});
    return absl::OkStatus();
  }));
  return rows;
}

// Returns whether it found one.
bool FindHeaderOf(TextTable& table,
                  absl::FunctionRef<bool(const TextTable&)> is_header) {
  // More than an instrument's worklist has above it.
  constexpr size_t kMaxTitleRows = 20;
  for (size_t i = 0; i < kMaxTitleRows && i + 1 < table.rows().size(); ++i) {
    TextTable header(table.name(), {table.rows()[i]});
    header.TakeHeader(0);
    if (!is_header(header)) continue;
    table.TakeHeader(i);
    return !table.rows().empty();
  }
  return false;
}

bool IsRowOfUnits(const TextTable::Row& row) {
  // A sample may be called S or D, and be of the class M.
  return (row.cells[0].empty() ||
          IsOneOf(NormalKey(row.cells[0]), " unit units mz da ")) &&
         std::ranges::none_of(row.cells, IsNumberCell) &&
         std::ranges::any_of(row.cells, IsUnit);
}

}  // namespace

absl::StatusOr<TextTable> TextTable::Read(
    const InputFile& file, absl::FunctionRef<bool(const TextTable&)> is_header,
    Context& context, std::vector<std::string>& warnings) {
  // Each is read from the start of the workbook.
  constexpr size_t kMaxSheets = 20;
  RowOrigin origin;
  UNMIX_ASSIGN_OR_RETURN(std::vector<Row> rows,
                         RowsOfList(file, {}, context, origin));
  TextTable first(file.name, std::move(rows));
  if (origin.sheets.size() < 2) {
    warnings.insert(warnings.end(), origin.warnings.begin(),
                    origin.warnings.end());
    FindHeaderOf(first, is_header);
    return first;
  }
  origin.sheets.resize(std::min(origin.sheets.size(), kMaxSheets));
  std::optional<TextTable> found;
  for (const std::string& sheet : origin.sheets) {
    TableFormat format;
    format.sheet = sheet;
    RowOrigin own;
    // Another sheet may hold anything.
    TextTable table(
        absl::StrCat(file.name, ", sheet ", Quoted(sheet)),
        RowsOfList(file, format, context, own).value_or(std::vector<Row>()));
    UNMIX_RETURN_IF_ERROR(context.CheckCancelled());
    if (!FindHeaderOf(table, is_header)) continue;
    if (found) {
      warnings.push_back(absl::StrCat(
          found->name(), " was read, but the sheet ", Quoted(sheet),
          " has such a list too. To use that one, move it to the front."));
      break;
    }
    found = std::move(table);
  }
  return std::move(found).value_or(std::move(first));
}

void TextTable::TakeHeader(size_t index) {
  titles_ = std::move(rows_[index].cells);
  if (index + 2 < rows_.size() && IsRowOfUnits(rows_[index + 1])) {
    ++index;
    for (size_t column = 0; column < titles_.size(); ++column) {
      if (const absl::string_view unit = rows_[index].Cell(column);
          IsUnit(unit) &&
          !NormalKey(titles_[column]).ends_with(NormalKey(unit)))
        absl::StrAppend(&titles_[column], " (", unit, ")");
    }
  }
  rows_.erase(rows_.begin(),
              rows_.begin() + static_cast<std::ptrdiff_t>(index) + 1);
  // A note is a sentence, alone in its row.
  constexpr int kMinSpacesInNote = 2;
  while (rows_.size() > 1 && titles_.size() > 1 &&
         std::ranges::count(rows_.back().cells[0], ' ') >= kMinSpacesInNote &&
         std::ranges::count(rows_.back().cells, "") + 1 ==
             std::ssize(rows_.back().cells))
    rows_.pop_back();
  for (const std::string& title : titles_) {
    whole_keys_.push_back(absl::StrJoin(WordsOf(title), ""));
    bare_keys_.push_back(KeyOfTitle(title));
  }
}

std::optional<size_t> TextTable::Column(
    std::initializer_list<absl::string_view> names) const {
  for (const absl::string_view name : names) {
    for (const std::vector<std::string>* keys : {&whole_keys_, &bare_keys_}) {
      if (const auto found = std::ranges::find(*keys, name);
          found != keys->end())
        return *used_.insert(found - keys->begin()).first;
    }
  }
  return std::nullopt;
}

void TextTable::SetUsed(size_t column, bool is_used) const {
  if (is_used) {
    used_.insert(column);
  } else {
    used_.erase(column);
  }
}

void TextTable::WarnOfUnusedColumns(std::vector<std::string>& warnings,
                                    absl::string_view remedy) const {
  // A worklist has about so many.
  constexpr size_t kMaxNamed = 30;
  std::vector<std::string> unused;
  for (size_t column = 0; column < titles_.size(); ++column) {
    if (!IsUsed(column) && !titles_[column].empty() &&
        std::ranges::any_of(
            rows_, [&](const Row& row) { return !row.Cell(column).empty(); }))
      unused.push_back(Quoted(titles_[column]));
  }
  if (!unused.empty())
    warnings.push_back(absl::StrCat(name_, ": columns that were not used: ",
                                    ShortList(unused, kMaxNamed), ".", remedy));
}

}  // namespace unmix
