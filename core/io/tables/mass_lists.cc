#include "core/io/tables/mass_lists.h"

#include <algorithm>
#include <optional>
#include <string>

#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "core/base/errors.h"
#include "core/base/status_macros.h"
#include "core/base/text.h"
#include "core/base/utf8.h"
#include "core/io/tables/text_table.h"

namespace unmix {
namespace {

bool IsNumber(const std::string& cell) {
  return ParseNumberWithEitherMark(cell).has_value();
}

// The header, if any, is the last row before the first that holds a number.
absl::StatusOr<TextTable> ReadMassList(const InputFile& file, Context& context,
                                       std::vector<std::string>& warnings) {
  UNMIX_ASSIGN_OR_RETURN(TextTable table,
                         TextTable::Read(file, context, warnings));
  const std::vector<TextTable::Row>& rows = table.rows();
  const auto first = std::ranges::find_if(rows, [](const TextTable::Row& row) {
    return std::ranges::any_of(row.cells, IsNumber);
  });
  if (first == rows.end())
    return MalformedFileError(
        absl::StrCat(file.name,
                     ": the table has no rows of numbers. Check that the right "
                     "file was given."));
  if (first != rows.begin()) table.TakeHeader(first - rows.begin() - 1);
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

absl::StatusOr<std::optional<double>> TimeOf(const TextTable::Row& row,
                                             std::optional<size_t> column,
                                             double unit_seconds) {
  const absl::string_view cell = row.Cell(column);
  if (cell.empty() || absl::EqualsIgnoreCase(cell, "NA")) return std::nullopt;
  UNMIX_ASSIGN_OR_RETURN(const double time,
                         NumberIn(row, *column, "retention time"));
  return time * unit_seconds;
}

}  // namespace

absl::StatusOr<std::vector<IsolationWindow>> ReadWindowTable(
    const InputFile& file, Context& context,
    std::vector<std::string>& warnings) {
  UNMIX_ASSIGN_OR_RETURN(const TextTable list,
                         ReadMassList(file, context, warnings));
  const auto low = list.Column({"lowmz", "lowermz", "startmz", "minmz", "low",
                                "lower", "start", "min", "from"});
  const auto high =
      list.Column({"highmz", "uppermz", "endmz", "stopmz", "maxmz", "high",
                   "upper", "end", "stop", "max", "to"});
  const auto centre =
      list.Column({"centre", "center", "centremz", "centermz", "mz"});
  const auto width = list.Column({"width", "widthmz", "isolationwindowmz"});
  const bool by_edges = (low && high) || !centre || !width;
  if (by_edges && !(low && high) && list.has_header() &&
      list.rows()[0].cells.size() > 2) {
    return MalformedFileError(absl::StrCat(
        file.name,
        ": it is unclear which columns hold the windows. "
        "Name them \"low_mz\" and \"high_mz\", or \"centre\" and \"width\"."));
  }
  // MS-DIAL's tables list the survey scan too.
  const auto type = list.Column({"mstype"});
  std::vector<IsolationWindow> windows;
  for (const TextTable::Row& row : list.rows()) {
    if (absl::EqualsIgnoreCase(row.Cell(type), "scan")) continue;
    UNMIX_ASSIGN_OR_RETURN(
        const double first,
        by_edges ? NumberIn(row, low && high ? *low : 0, "lower m/z")
                 : NumberIn(row, *centre, "centre"));
    UNMIX_ASSIGN_OR_RETURN(
        const double second,
        by_edges ? NumberIn(row, low && high ? *high : 1, "upper m/z")
                 : NumberIn(row, *width, "width"));
    windows.push_back(
        by_edges ? IsolationWindow{first, second}
                 : IsolationWindow{first - second / 2, first + second / 2});
    if (windows.back().width() > 0) continue;
    return MalformedFileError(
        absl::StrCat(row.place, ": the window from m/z ", windows.back().low_mz,
                     " to ", windows.back().high_mz,
                     " is empty. Give the lower edge first, or name the "
                     "columns \"centre\" and \"width\"."));
  }
  if (windows.empty())
    return MalformedFileError(absl::StrCat(
        file.name,
        ": the table lists only survey scans. Add the isolation windows."));
  return windows;
}

absl::StatusOr<std::vector<Target>> ReadTargets(
    const InputFile& file, Context& context,
    std::vector<std::string>& warnings) {
  // Room for a compound's name. The summary repeats those of missing targets.
  constexpr size_t kMaxNameBytes = 200;
  UNMIX_ASSIGN_OR_RETURN(const TextTable list,
                         ReadMassList(file, context, warnings));
  std::optional<size_t> mz =
      list.Column({"mz", "precursormz", "precursor", "massmz"});
  const auto is_single = [](const TextTable::Row& row) {
    return row.cells.size() == 1;
  };
  if (!mz && std::ranges::all_of(list.rows(), is_single)) mz = 0;
  if (!mz) {
    return MalformedFileError(
        absl::StrCat(file.name,
                     ": it is unclear which column holds the precursors. "
                     "Begin with a header that names \"mz\" and, if you like, "
                     "\"name\" and \"rt_seconds\"."));
  }
  const auto name = list.Column({"name", "compound", "compoundname", "id"});
  const auto seconds =
      list.Column({"rtseconds", "rtsec", "rts", "retentiontimeseconds",
                   "retentiontimesec", "retentiontimes"});
  const auto minutes = list.Column(
      {"rtminutes", "rtmin", "retentiontimeminutes", "retentiontimemin"});
  if (!seconds && !minutes && list.Column({"rt", "retentiontime", "time"})) {
    return MalformedFileError(
        absl::StrCat(file.name,
                     ": the retention times have no unit. "
                     "Name their column \"rt_seconds\" or \"rt_minutes\"."));
  }
  std::vector<Target> targets;
  for (const TextTable::Row& row : list.rows()) {
    Target& target = targets.emplace_back();
    UNMIX_ASSIGN_OR_RETURN(target.mz, NumberIn(row, *mz, "m/z"));
    UNMIX_ASSIGN_OR_RETURN(target.rt_seconds, seconds
                                                  ? TimeOf(row, seconds, 1)
                                                  : TimeOf(row, minutes, 60));
    target.name = std::string(Utf8Prefix(row.Cell(name), kMaxNameBytes));
    if (target.name.empty())
      target.name = absl::StrFormat("m/z %.4f", target.mz);
  }
  return targets;
}

}  // namespace unmix
