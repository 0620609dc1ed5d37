#include "core/io/lists/mass_lists.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <optional>
#include <set>
#include <string>
#include <utility>

#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "absl/strings/strip.h"
#include "core/base/errors.h"
#include "core/base/status_macros.h"
#include "core/base/text.h"
#include "core/base/utf8.h"
#include "core/io/lists/list_columns.h"

namespace unmix {
namespace {

// From "12", "C12", "n-C12" or "C12:0".
absl::StatusOr<int> CarbonsIn(const TextTable::Row& row, size_t column) {
  // No ladder reaches so far.
  constexpr int kMaxCarbons = 120;
  static constexpr absl::string_view kPrefixes[] = {"n-", "n", "C", "c"};
  absl::string_view cell = row.Cell(column);
  for (const absl::string_view prefix : kPrefixes)
    absl::ConsumePrefix(&cell, prefix);
  const std::optional<double> carbons =
      ParseNumberWithEitherMark(cell.substr(0, cell.find_first_of(": H")));
  if (carbons >= 1 && carbons <= kMaxCarbons &&
      *carbons == std::round(*carbons))
    return static_cast<int>(*carbons);
  return MalformedFileError(absl::StrCat(
      row.place, ": the number of carbons in column ", column + 1, " is ",
      Quoted(row.Cell(column)),
      ". Write it as 12 or C12, or give a column \"retention_index\"."));
}

// MS-DIAL has one form of table for both kinds, and Fiehn's series is known by
// its odd steps.
absl::StatusOr<LadderKind> KindOfLadder(const TextTable& list, size_t column) {
  std::set<int> carbons;
  for (const TextTable::Row& row : list.rows()) {
    if (absl::StrContains(row.Cell(column), ":0")) return LadderKind::kFames;
    UNMIX_ASSIGN_OR_RETURN(const int count, CarbonsIn(row, column));
    carbons.insert(count);
  }
  const bool is_fiehn =
      std::ranges::includes(carbons, std::array{8, 9, 10, 12, 14}) &&
      !carbons.contains(11) && !carbons.contains(13);
  return is_fiehn || column == list.Column({"fame"}) ? LadderKind::kFames
                                                     : LadderKind::kAlkanes;
}

struct WindowColumns {
  explicit WindowColumns(const TextTable& list)
      : first(list.Column({"lowmz", "lowermz", "startmz", "minmz", "mzlow",
                           "mzstart", "mzmin", "startmass", "low", "lower",
                           "start", "min", "from"})),
        second(list.Column({"highmz", "uppermz", "endmz", "stopmz", "maxmz",
                            "mzhigh", "mzend", "mzmax", "endmass", "stopmass",
                            "high", "upper", "end", "stop", "max", "to"})),
        are_edges(first && second) {
    if (are_edges) return;
    first = list.Column(
        {"centre", "center", "centremz", "centermz", "centermass", "mz"});
    second = list.Column({"width", "widthmz", "isolationwindow",
                          "isolationwidth", "windowwidth"});
  }

  std::optional<size_t> first, second;
  // Or else the centre and the width.
  bool are_edges;
};

// Whether the first column numbers the rows.
bool IsNumbered(const TextTable& list) {
  const double start = ParseNumber(list.rows()[0].Cell(0)).value_or(-1);
  if (start != 0 && start != 1) return false;
  for (size_t i = 0; i < list.rows().size(); ++i) {
    if (list.rows()[i].cells.size() < 3 ||
        ParseNumber(list.rows()[i].Cell(0)) != start + static_cast<double>(i))
      return false;
  }
  return true;
}

std::optional<size_t> PrecursorColumn(const TextTable& list) {
  return list.Column({"mz", "precursormz", "precursor", "massmz", "targetmz",
                      "expectedmz", "theoreticalmz", "mzmed", "rowmz",
                      "averagemz", "precursorion", "precursormass"});
}

struct MarkerColumns {
  explicit MarkerColumns(const TextTable& list)
      : index(RetentionIndexColumn(list)) {
    if (!index) index = list.Column({"index"});
    if (!index)
      carbons =
          list.Column({"carbons", "carbonnumber", "numberofcarbons", "carbon",
                       "num", "cn", "c", "n", "alkane", "fame"});
  }

  std::optional<size_t> index, carbons;
};

}  // namespace

absl::StatusOr<std::vector<IsolationWindow>> ReadWindowTable(
    const InputFile& file, Context& context,
    std::vector<std::string>& warnings) {
  const auto is_header = [](const TextTable& header) {
    const WindowColumns columns(header);
    return columns.first && columns.second;
  };
  UNMIX_ASSIGN_OR_RETURN(const TextTable list,
                         ReadMassList(file, is_header, context, warnings));
  WindowColumns columns(list);
  if (!columns.first || !columns.second) {
    const size_t first = IsNumbered(list) ? 1 : 0;
    if (list.has_header() && list.rows()[0].cells.size() > 2)
      return MalformedFileError(
          absl::StrCat(list.name(),
                       ": it is unclear which columns hold the windows. "
                       "Name them \"low_mz\" and \"high_mz\", or \"centre\" "
                       "and \"width\"."));
    list.SetUsed(columns.first.emplace(first), true);
    list.SetUsed(columns.second.emplace(first + 1), true);
    columns.are_edges = true;
  }
  const bool by_edges = columns.are_edges;
  // MS-DIAL's tables list the survey scan too.
  const auto type = list.Column({"mstype"});
  std::vector<IsolationWindow> windows;
  for (const TextTable::Row& row : list.rows()) {
    if (absl::EqualsIgnoreCase(row.Cell(type), "scan")) continue;
    UNMIX_ASSIGN_OR_RETURN(
        const double first,
        NumberIn(row, *columns.first, by_edges ? "lower m/z" : "centre"));
    UNMIX_ASSIGN_OR_RETURN(
        const double second,
        NumberIn(row, *columns.second, by_edges ? "upper m/z" : "width"));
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
  list.WarnOfUnusedColumns(warnings);
  return windows;
}

absl::StatusOr<std::vector<Target>> ReadTargets(
    const InputFile& file, Context& context,
    std::vector<std::string>& warnings) {
  // Room for a compound's name. The summary repeats those of missing targets.
  constexpr size_t kMaxNameBytes = 200;
  UNMIX_ASSIGN_OR_RETURN(const TextTable list,
                         ReadMassList(
                             file,
                             [](const TextTable& header) {
                               return PrecursorColumn(header).has_value();
                             },
                             context, warnings));
  std::optional<size_t> mz = PrecursorColumn(list);
  const auto is_single = [](const TextTable::Row& row) {
    return row.cells.size() == 1;
  };
  if (!mz && std::ranges::all_of(list.rows(), is_single))
    list.SetUsed(mz.emplace(0), true);
  if (!mz) {
    return MalformedFileError(
        absl::StrCat(file.name,
                     ": it is unclear which column holds the precursors. "
                     "Begin with a header that names \"mz\" and, if you like, "
                     "\"name\" and \"rt_seconds\"."));
  }
  const auto name =
      list.Column({"name", "compound", "compoundname", "metabolite",
                   "metabolitename", "analyte", "target", "id"});
  UNMIX_ASSIGN_OR_RETURN(const TimeColumn times, TimeColumn::Of(list));
  std::vector<Target> targets;
  for (const TextTable::Row& row : list.rows()) {
    Target& target = targets.emplace_back();
    UNMIX_ASSIGN_OR_RETURN(target.mz, NumberIn(row, *mz, "m/z"));
    UNMIX_ASSIGN_OR_RETURN(target.rt_seconds, times.SecondsIn(row));
    target.name = std::string(Utf8Prefix(row.Cell(name), kMaxNameBytes));
    if (target.name.empty())
      target.name = absl::StrFormat("m/z %.4f", target.mz);
  }
  list.WarnOfUnusedColumns(warnings);
  return targets;
}

absl::StatusOr<std::vector<RetentionMarker>> ReadRetentionMarkers(
    const InputFile& file, Context& context,
    std::vector<std::string>& warnings) {
  // The summary repeats them all.
  constexpr size_t kMaxMarkers = 500;
  constexpr size_t kMaxNameBytes = 100;
  // Methane has 100. Lower numbers count carbons.
  constexpr double kLeastIndex = 100;
  const auto is_header = [](const TextTable& header) {
    const MarkerColumns columns(header);
    return (columns.index || columns.carbons) &&
           TimeColumn::Find(header).column;
  };
  UNMIX_ASSIGN_OR_RETURN(const TextTable list,
                         ReadMassList(file, is_header, context, warnings));
  UNMIX_ASSIGN_OR_RETURN(const TimeColumn times, TimeColumn::Of(list));
  const auto [index, carbons] = MarkerColumns(list);
  const auto name = list.Column({"name", "compound", "marker"});
  if (!times.column || (!index && !carbons) || list.rows().size() > kMaxMarkers)
    return MalformedFileError(absl::StrCat(
        file.name,
        ": it is unclear which columns hold the markers. Begin with a header "
        "that names \"retention_index\" or \"carbons\", and \"rt_seconds\" or "
        "\"rt_minutes\", over up to ",
        kMaxMarkers, " rows."));
  LadderKind kind = LadderKind::kAlkanes;
  if (!index) {
    UNMIX_ASSIGN_OR_RETURN(kind, KindOfLadder(list, *carbons));
  }

  std::vector<std::pair<RetentionMarker, const TextTable::Row*>> listed;
  for (const TextTable::Row& row : list.rows()) {
    UNMIX_ASSIGN_OR_RETURN(const std::optional<double> seconds,
                           times.SecondsIn(row));
    // One that the user did not find.
    if (!seconds) continue;
    RetentionMarker& marker =
        listed.emplace_back(RetentionMarker{"", 0, *seconds}, &row).first;
    if (index) {
      UNMIX_ASSIGN_OR_RETURN(marker.index,
                             NumberIn(row, *index, "retention index"));
      if (marker.index < kLeastIndex)
        return MalformedFileError(absl::StrCat(
            row.place, ": the retention index is ", Quoted(row.Cell(index)),
            ", and methane has 100. Write it without a separator of thousands. "
            "If it counts carbons, name the column \"carbons\"."));
    } else {
      UNMIX_ASSIGN_OR_RETURN(const int count, CarbonsIn(row, *carbons));
      marker = RetentionMarker::OfLadder(kind, count, *seconds);
    }
    if (!row.Cell(name).empty())
      marker.name = std::string(Utf8Prefix(row.Cell(name), kMaxNameBytes));
  }
  std::ranges::stable_sort(listed, {},
                           [](const auto& one) { return one.first.index; });
  std::vector<RetentionMarker> markers;
  for (auto& [marker, row] : listed) {
    if (!markers.empty() && (marker.index == markers.back().index ||
                             marker.seconds <= markers.back().seconds))
      return MalformedFileError(
          absl::StrCat(row->place, ": the index ", marker.index, " at ",
                       marker.seconds, " s does not follow the index ",
                       markers.back().index, " at ", markers.back().seconds,
                       " s. A higher index must elute later; correct or remove "
                       "one of them."));
    markers.push_back(std::move(marker));
  }
  if (markers.size() < 2)
    return MalformedFileError(
        absl::StrCat(file.name,
                     ": retention indices take at least two markers with a "
                     "time. Add more of the ladder."));
  list.WarnOfUnusedColumns(warnings);
  return markers;
}

}  // namespace unmix
