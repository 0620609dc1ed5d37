#include "core/io/lists/list_columns.h"

#include <algorithm>
#include <utility>

#include "absl/strings/str_cat.h"
#include "core/base/errors.h"
#include "core/base/status_macros.h"
#include "core/base/text.h"
#include "core/io/tables/cell_numbers.h"

namespace unmix {

absl::StatusOr<TextTable> ReadMassList(
    const InputFile& file, absl::FunctionRef<bool(const TextTable&)> is_header,
    Context& context, std::vector<std::string>& warnings) {
  UNMIX_ASSIGN_OR_RETURN(TextTable table,
                         TextTable::Read(file, is_header, context, warnings));
  const std::vector<TextTable::Row>& rows = table.rows();
  const auto first = std::ranges::find_if(rows, [](const TextTable::Row& row) {
    return std::ranges::any_of(row.cells, [](const std::string& cell) {
      return ParseNumberWithEitherMark(cell).has_value();
    });
  });
  if (first == rows.end())
    return MalformedFileError(
        absl::StrCat(file.name,
                     ": the table has no rows of numbers. Check that the right "
                     "file was given."));
  if (!table.has_header() && first != rows.begin())
    table.TakeHeader(first - rows.begin() - 1);
  return table;
}

absl::StatusOr<double> NumberIn(const TextTable::Row& row, size_t column,
                                absl::string_view what) {
  if (const auto number = ParseNumberWithEitherMark(row.Cell(column));
      number >= 0)
    return *number;
  return MalformedFileError(absl::StrCat(
      row.place, ": the ", what, " in column ", column + 1, " is ",
      Quoted(row.Cell(column)), ". Write it as a number of at least 0."));
}

absl::StatusOr<std::optional<double>> NumberIfAny(const TextTable::Row& row,
                                                  std::optional<size_t> column,
                                                  absl::string_view what) {
  if (IsMissingCell(row.Cell(column))) return std::nullopt;
  return NumberIn(row, *column, what);
}

std::optional<size_t> RetentionIndexColumn(const TextTable& list) {
  return list.Column({"retentionindex", "ri", "kovatsindex", "kovats",
                      "kovatsri", "lri", "ki"});
}

TimeColumn TimeColumn::Find(const TextTable& list) {
  static constexpr absl::string_view kNames[] = {
      "rt",         "retentiontime",
      "rettime",    "tr",
      "expectedrt", "expectedretentiontime",
      "rtexpected", "averagert",
      "rtime",      "rtmed",
      "retention",  "elutiontime",
      "apexrt",     "explicitretentiontime",
      "time",       ""};
  static constexpr std::pair<absl::string_view, double> kUnits[] = {
      {"seconds", 1},  {"secs", 1},  {"sec", 1}, {"s", 1},
      {"minutes", 60}, {"mins", 60}, {"min", 60}};
  for (const absl::string_view name : kNames) {
    for (const auto& [unit, seconds] : kUnits) {
      // By itself, "min" may be the lower edge of a range.
      if (name.empty() && unit != "seconds" && unit != "minutes") continue;
      if (const auto column = list.Column(
              {absl::StrCat(name, unit), absl::StrCat(name, "in", unit)}))
        return {column, seconds};
    }
  }
  for (const absl::string_view name : kNames) {
    if (name.empty()) continue;
    if (const auto column = list.Column({name})) return {column, std::nullopt};
  }
  return {};
}

absl::StatusOr<TimeColumn> TimeColumn::Of(const TextTable& list) {
  const TimeColumn times = Find(list);
  if (!times.column || times.unit_seconds) return times;
  return MalformedFileError(
      absl::StrCat(list.name(),
                   ": the retention times have no unit. "
                   "Name their column \"rt_seconds\" or \"rt_minutes\"."));
}

absl::StatusOr<std::optional<double>> TimeColumn::SecondsIn(
    const TextTable::Row& row) const {
  UNMIX_ASSIGN_OR_RETURN(std::optional<double> time,
                         NumberIfAny(row, column, "retention time"));
  if (time) *time *= unit_seconds.value_or(1);
  return time;
}

}  // namespace unmix
