#include "core/io/tables/text_table.h"

#include <algorithm>
#include <utility>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "core/base/errors.h"
#include "core/base/status_macros.h"
#include "core/base/table.h"
#include "core/base/utf8.h"
#include "core/io/file_kind.h"
#include "core/io/tables/rows.h"

namespace unmix {

absl::StatusOr<TextTable> TextTable::Read(const InputFile& file,
                                          Context& context,
                                          std::vector<std::string>& warnings) {
  // Far more than a list needs. A matrix that is given by mistake is refused
  // before it fills the memory as text.
  constexpr size_t kMaxCells = 2'000'000;
  // A list may be a single column, which is no table to DetectFormat().
  const absl::StatusOr<FileFormat> format = DetectFormat(file);
  const auto read =
      format.ok() && *format == FileFormat::kXlsx ? ReadXlsxRows : ReadCsvRows;
  TextTable table;
  RowOrigin origin;
  size_t count = 0;
  UNMIX_RETURN_IF_ERROR(read(file, {}, context, origin, [&](unmix::Row& row) {
    count += row.cells.size();
    if (count > kMaxCells)
      return MalformedFileError(
          absl::StrCat(file.name, ": the table has over ", kMaxCells,
                       " cells. Check that the right file was given."));
    for (std::string& cell : row.cells)
      cell.resize(Utf8Prefix(cell, Table::kMaxNameBytes).size());
    table.rows_.push_back({origin.Place(row.number), std::move(row.cells)});
    return absl::OkStatus();
  }));
  warnings.insert(warnings.end(), origin.warnings.begin(),
                  origin.warnings.end());
  return table;
}

absl::StatusOr<TextTable> TextTable::ReadWithHeader(
    const InputFile& file, Context& context,
    std::vector<std::string>& warnings) {
  UNMIX_ASSIGN_OR_RETURN(TextTable table, Read(file, context, warnings));
  for (size_t i = 0; i + 1 < table.rows().size(); ++i) {
    if (std::ranges::count_if(
            table.rows()[i].cells,
            [](const std::string& cell) { return !cell.empty(); }) < 2 &&
        (table.rows()[i].cells.size() < 2 || !table.rows()[i].cells[0].empty()))
      continue;
    table.TakeHeader(i);
    return table;
  }
  return MalformedFileError(
      absl::StrCat(file.name,
                   ": the table needs a header of at least two columns, and "
                   "rows under it."));
}

void TextTable::TakeHeader(size_t index) {
  header_ = std::move(rows_[index].cells);
  for (std::string& name : header_) {
    std::erase_if(name, [](char c) { return !absl::ascii_isalpha(c); });
    absl::AsciiStrToLower(&name);
  }
  rows_.erase(rows_.begin(),
              rows_.begin() + static_cast<std::ptrdiff_t>(index) + 1);
}

std::optional<size_t> TextTable::Column(
    std::initializer_list<absl::string_view> names) const {
  for (const absl::string_view name : names) {
    if (const auto found = std::ranges::find(header_, name);
        found != header_.end())
      return found - header_.begin();
  }
  return std::nullopt;
}

}  // namespace unmix
