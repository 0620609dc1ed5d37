#include "core/run/isolation.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <iterator>
#include <map>
#include <optional>
#include <set>
#include <span>
#include <tuple>
#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "core/base/errors.h"
#include "core/base/status_macros.h"
#include "core/run/moving_windows.h"
#include "core/run/staggering.h"

namespace unmix {
namespace {

using ScanList = std::span<const StoredScan* const>;
// One for each scan.
using Windows = std::vector<std::optional<IsolationWindow>>;

constexpr char kGiveTable[] =
    " Give the windows in a table (--windows), with a row of lower and upper "
    "m/z for each.";

Windows FromTableByPrecursor(ScanList scans,
                             std::span<const IsolationWindow> table) {
  Windows windows;
  for (const StoredScan* scan : scans) {
    std::optional<IsolationWindow>& best = windows.emplace_back();
    if (!scan->header.precursor_mz) continue;
    const double mz = *scan->header.precursor_mz;
    const auto off_centre = [&](const IsolationWindow& window) {
      return std::abs(window.low_mz + window.high_mz - 2 * mz);
    };
    for (const IsolationWindow& window : table) {
      if (window.Contains(mz) &&
          (!best || off_centre(window) < off_centre(*best)))
        best = window;
    }
  }
  return windows;
}

// A cycle that lacks a scan is left out, since nothing says which it lacks.
Windows FromTableByPlace(ScanList scans, std::span<const IsolationWindow> table,
                         const ScanSeries& ms1) {
  const auto cycle_of = [&](size_t i) {
    return std::ranges::upper_bound(ms1.seconds, *scans[i]->header.seconds);
  };
  Windows windows(scans.size());
  for (size_t first = 0, end = 0; first < scans.size(); first = end) {
    while (end < scans.size() && cycle_of(end) == cycle_of(first)) ++end;
    if (end - first != table.size()) continue;
    for (size_t i = first; i < end; ++i) windows[i] = table[i - first];
  }
  return windows;
}

// How many scans name each precursor. Those that name none count under 0.
std::map<double, int> CountPrecursors(ScanList scans) {
  std::map<double, int> counts;
  for (const StoredScan* scan : scans)
    ++counts[InHundredths(scan->header.precursor_mz.value_or(0))];
  return counts;
}

absl::StatusOr<Windows> FromTable(ScanList scans,
                                  std::span<const IsolationWindow> table,
                                  const ScanSeries& ms1) {
  if (table.size() == 1 && CountPrecursors(scans).size() == 1)
    return Windows(scans.size(), table[0]);
  const bool by_place = CountPrecursors(scans).size() == 1;
  Windows windows = by_place ? FromTableByPlace(scans, table, ms1)
                             : FromTableByPrecursor(scans, table);
  const auto lacking = std::ranges::count_if(
      windows, [](const auto& window) { return !window; });
  if (2 * lacking <= std::ssize(scans)) return windows;
  return UnsuitableDataError(absl::StrCat(
      lacking, " of its ", scans.size(), " MS2 scans fit none of the ",
      table.size(), " windows of the table. ",
      by_place ? "The scans name no precursors, so the table needs a row for "
                 "each MS2 scan of a cycle, in their order."
               : "Check that the table is of this run's method."));
}

// For scans that state no window. A width is never invented.
absl::StatusOr<Windows> WithoutWidths(ScanList scans, const ScanSeries& ms1) {
  const std::map<double, int> precursors = CountPrecursors(scans);
  if (precursors.size() == 1) {
    std::map<std::pair<int, double>, int> by_experiment;
    int most = 0;
    for (const StoredScan* scan : scans) {
      most = std::max(
          most, ++by_experiment[{scan->header.function,
                                 scan->header.collision_energy.value_or(0)}]);
    }
    // An all-ion run has one scan a cycle at each of up to four energies. More
    // are those of many windows. Both limits leave half a scan to spare.
    constexpr int kMaxPerEnergyInTwoCycles = 3;
    constexpr int kMaxScansInTwoCycles = 9;
    if (2 * most <= kMaxPerEnergyInTwoCycles * ms1.size() &&
        2 * std::ssize(scans) <= kMaxScansInTwoCycles * ms1.size())
      return Windows(scans.size(), kEveryIon);
    return UnsuitableDataError(absl::StrCat(
        "it has ", scans.size(), " MS2 scans for ", ms1.size(),
        " MS1 scans, and they do not say which m/z range they isolated.",
        kGiveTable));
  }
  int64_t recurring = 0;
  for (const auto& [mz, count] : precursors) {
    if (IsLastingWindow(count, ms1) && count >= kMinSeriesScans)
      recurring += count;
  }
  if (2 * recurring < std::ssize(scans)) return Windows(scans.size());
  return UnsuitableDataError(
      absl::StrCat("its MS2 scans name ", precursors.size(),
                   " recurring precursors, but do not say which m/z range they "
                   "isolated around them.",
                   kGiveTable));
}

absl::StatusOr<Windows> WindowsOf(ScanList scans,
                                  std::span<const IsolationWindow> table,
                                  const ScanSeries& ms1) {
  if (!table.empty()) return FromTable(scans, table, ms1);
  Windows windows;
  size_t stated = 0;
  for (const StoredScan* scan : scans)
    stated += static_cast<size_t>(
        windows.emplace_back(scan->header.window).has_value());
  if (2 * stated < scans.size()) return WithoutWidths(scans, ms1);
  if (CountPrecursors(scans).size() == 1) return windows;
  for (const auto& window : windows) {
    if (!window || window->low_mz >= 0) continue;
    return UnsuitableDataError(absl::StrCat(
        "it has an isolation window from m/z ", window->low_mz, " to ",
        window->high_mz, ", which cannot be.", kGiveTable));
  }
  return windows;
}

// Indices of scans, ascending.
using Members = std::vector<size_t>;

// Fragments would zigzag in a series whose energy or FAIMS voltage alternates.
std::vector<Members> SplitByEnergy(ScanList scans, const Members& members) {
  // More are a ramp, or follow the precursor.
  constexpr size_t kMaxEnergies = 4;
  using Settings = std::tuple<std::optional<double>, int, double>;
  std::set<std::pair<int, double>> energies;
  for (const size_t i : members) {
    const Scan& header = scans[i]->header;
    energies.emplace(header.function, header.collision_energy.value_or(0));
  }
  std::map<Settings, Members> by_settings;
  for (const size_t i : members) {
    const Scan& header = scans[i]->header;
    by_settings[energies.size() > kMaxEnergies
                    ? Settings(header.compensation_volts, 0, 0)
                    : Settings(header.compensation_volts, header.function,
                               header.collision_energy.value_or(0))]
        .push_back(i);
  }
  std::vector<Members> parts;
  parts.reserve(by_settings.size());
  for (auto& [settings, part] : by_settings) parts.push_back(std::move(part));
  return parts;
}

// The scans of one window at one energy.
struct WindowSeries {
  Members members;
  ScanSeries series;
};

// Those that can show a peak, with the series of one window together.
std::vector<WindowSeries> SortByWindow(ScanList scans, Windows windows,
                                       const ScanSeries& ms1) {
  // Of the width. Less is the rounding of a converter.
  constexpr double kMinMoveShare = 0.005;
  std::vector<WindowSeries> found;
  const auto add = [&](const Members& members, const IsolationWindow& range,
                       const std::vector<WindowStep>& steps) {
    for (Members& part : SplitByEnergy(scans, members)) {
      std::vector<const StoredScan*> own;
      own.reserve(part.size());
      for (const size_t i : part) own.push_back(scans[i]);
      ScanSeries series = SeriesOf(own);
      if (!CanShowAPeak(series)) continue;
      series.range = range;
      series.windows = {range};
      series.steps = steps;
      found.push_back({std::move(part), std::move(series)});
    }
  };
  for (MovingWindow& moving : FollowMovingWindows(scans, windows, ms1)) {
    IsolationWindow ever = moving.steps.front().window;
    IsolationWindow always = ever;
    for (const WindowStep& step : moving.steps) {
      ever = ever.Hull(step.window);
      always = always.Overlap(step.window);
    }
    if (always.width() > (1 - kMinMoveShare) * ever.width())
      moving.steps.clear();
    add(moving.scans, ever, moving.steps);
    for (const size_t i : moving.scans) windows[i].reset();
  }
  std::map<std::pair<double, double>, Members> by_edges;
  for (size_t i = 0; i < scans.size(); ++i) {
    if (windows[i]) by_edges[RoundedEdges(*windows[i])].push_back(i);
  }
  for (const auto& [edges, members] : by_edges)
    add(members, *windows[members.back()], {});
  return found;
}

bool IsDataIndependent(const ScanSeries& series, const ScanSeries& ms1) {
  return series.range.width() > kMaxPrecursorWidth ||
         IsLastingWindow(series.size(), ms1);
}

// Whether a target is scanned in about every cycle, for however short a time.
bool IsSlot(const ScanSeries& series, const ScanSeries& ms1) {
  // Two energies may take turns.
  constexpr double kMaxCyclesApart = 2.5;
  const auto [first, end] =
      ms1.ScansBetween(series.seconds.front(), series.seconds.back());
  // By the usual step, since a target may have several slots.
  return series.CycleSeconds() * (end - first) <=
         kMaxCyclesApart * (series.seconds.back() - series.seconds.front());
}

// Keeps the series of a data-independent or targeted method; none of a
// data-dependent one.
void KeepScheduled(std::vector<WindowSeries>& found, int64_t scans,
                   const ScanSeries& ms1) {
  // Without dynamic exclusion, a data-dependent run has many slots too, but
  // also many precursors that it picks once or twice.
  constexpr double kMinShareInSlots = 0.95;
  int64_t lasting = 0;
  int64_t scheduled = 0;
  std::erase_if(found, [&](const WindowSeries& one) {
    return !IsDataIndependent(one.series, ms1) && !IsSlot(one.series, ms1);
  });
  for (const WindowSeries& one : found) {
    scheduled += one.series.size();
    if (IsDataIndependent(one.series, ms1)) lasting += one.series.size();
  }
  if (2 * lasting < scans && static_cast<double>(scheduled) <
                                 kMinShareInSlots * static_cast<double>(scans))
    found.clear();
}

// Adds the scans that no series has taken, and that are of one precursor.
void AddDependentScans(ScanList scans, const Windows& windows,
                       const std::vector<bool>& taken,
                       Acquisition& acquisition) {
  for (size_t i = 0; i < scans.size(); ++i) {
    const Scan& header = scans[i]->header;
    if (taken[i] || !header.precursor_mz || header.multiplexed) continue;
    // Among windows, the precursor of any other scan is only a centre.
    if (!acquisition.ms2.empty() &&
        !(windows[i] && windows[i]->width() <= kMaxPrecursorWidth))
      continue;
    acquisition.dependent.push_back(
        DescribeDependentScan(*scans[i], windows[i], acquisition.ms1));
  }
  std::ranges::stable_sort(acquisition.dependent, {},
                           &DependentScan::precursor_mz);
  acquisition.ms2_scans += std::ssize(acquisition.dependent);
}

}  // namespace

absl::Status SortMs2Scans(std::span<const StoredScan* const> scans,
                          std::span<const IsolationWindow> table,
                          Acquisition& acquisition) {
  // A lone window that is narrower selects a class of ions, not all of them.
  constexpr double kMinAllIonWidthDa = 200;
  // Widest over narrowest. Fixed windows differ a little, by their overlaps.
  constexpr double kMinVariableRatio = 1.1;
  if (scans.empty()) return absl::OkStatus();
  UNMIX_ASSIGN_OR_RETURN(const Windows windows,
                         WindowsOf(scans, table, acquisition.ms1));
  std::vector<WindowSeries> found =
      SortByWindow(scans, windows, acquisition.ms1);
  KeepScheduled(found, std::ssize(scans), acquisition.ms1);
  std::vector<bool> taken(scans.size());
  for (auto& [members, series] : found) {
    for (const size_t i : members) taken[i] = true;
    if (acquisition.ms2.empty() || acquisition.ms2.back().range != series.range)
      ++acquisition.windows;
    acquisition.ms2_scans += series.size();
    acquisition.ms2.push_back(std::move(series));
  }
  AddDependentScans(scans, windows, taken, acquisition);
  if (acquisition.ms2.empty()) {
    acquisition.scheme = Scheme::kDataDependent;
    return absl::OkStatus();
  }
  const auto [narrowest, widest] = std::ranges::minmax_element(
      acquisition.ms2, {},
      [](const ScanSeries& series) { return series.range.width(); });
  if (acquisition.windows == 1 && widest->range.width() > kMinAllIonWidthDa) {
    acquisition.scheme = Scheme::kAllIon;
  } else if (widest->range.width() >
             kMinVariableRatio * narrowest->range.width()) {
    acquisition.scheme = Scheme::kVariableWindows;
  }
  if (PairStaggeredWindows(acquisition.ms2))
    acquisition.scheme = Scheme::kStaggeredWindows;
  return absl::OkStatus();
}

void AddAllIonScans(std::span<const std::vector<const StoredScan*>> by_energy,
                    Acquisition& acquisition) {
  acquisition.scheme = Scheme::kAllIon;
  acquisition.windows = 1;
  for (const std::vector<const StoredScan*>& scans : by_energy) {
    ScanSeries series = SeriesOf(scans);
    if (!CanShowAPeak(series)) continue;
    series.range = kEveryIon;
    series.windows = {kEveryIon};
    acquisition.ms2_scans += series.size();
    acquisition.ms2.push_back(std::move(series));
  }
}

}  // namespace unmix
