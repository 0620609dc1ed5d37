#include "core/run/acquisition.h"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <iterator>
#include <map>
#include <optional>
#include <set>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "core/base/errors.h"
#include "core/base/status_macros.h"
#include "core/run/alternation.h"
#include "core/run/experiments.h"
#include "core/run/isolation.h"
#include "core/run/joined_experiments.h"

namespace unmix {
namespace {

using Scans = std::vector<const StoredScan*>;

constexpr char kAlternate[] =
    "The MS1 scans alternate, though the file does not say so: ";

double TimeOfScan(const StoredScan* scan) { return *scan->header.seconds; }

absl::Status CheckNotMultiplexed(const std::vector<StoredScan>& scans) {
  // A few such scans can be left out, but not a good part of the run.
  constexpr int kToleratedOneIn = 4;
  if (const auto multiplexed = std::ranges::count_if(
          scans,
          [](const StoredScan& scan) { return scan.header.multiplexed; });
      kToleratedOneIn * multiplexed > std::ssize(scans)) {
    return UnsuitableDataError(
        absl::StrCat(multiplexed, " of its ", scans.size(),
                     " scans each hold several isolation windows. Separate "
                     "them with msconvert --filter demultiplex."));
  }
  return absl::OkStatus();
}

struct Levels {
  Scans ms1;
  Scans ms2;
  int64_t reference = 0;
  // The other turns, if the scans labelled MS1 alternate without being marked.
  std::vector<ScanType> turns = {};
};

// Converters label as MS1 both the lock-mass scans of a Waters instrument and,
// at times, the scans at high energy of an all-ion run. Either is an experiment
// of its own, with another function number or energy. Lock-mass scans are few.
// A function of SIM scans or of other masses than the survey's is truly MS1.
Levels SortByLevel(const Scans& scans) {
  // More settings are a ramp of energies, not experiments that take turns.
  constexpr size_t kMaxExperiments = 8;
  Levels levels;
  std::map<std::pair<int, double>, size_t> counts;
  const auto key_of = [](const Scan& scan) {
    return std::pair(scan.function, scan.collision_energy.value_or(0));
  };
  std::map<std::pair<int, double>, IsolationWindow> ranges;
  size_t most = 0;
  bool has_ms2 = false;
  for (const StoredScan* scan : scans) {
    if (scan->header.calibration) continue;
    if (scan->header.ms_level == 2) has_ms2 = true;
    if (scan->header.ms_level != 1 || scan->header.selected_ions) continue;
    most = std::max(most, ++counts[key_of(scan->header)]);
    const IsolationWindow own = scan->header.scan_range.value_or(kEveryIon);
    IsolationWindow& range =
        ranges.try_emplace(key_of(scan->header), own).first->second;
    range = range.Hull(own);
  }
  const bool varied = counts.size() > kMaxExperiments;
  const auto survey = std::ranges::find_if(
      counts, [&](const auto& count) { return 2 * count.second > most; });
  // 0 for the calibrant.
  const auto level_of = [&](const Scan& header) {
    if (header.calibration) return 0;
    if (header.ms_level == 2) return 2;
    if (varied || header.selected_ions || key_of(header) == survey->first)
      return 1;
    if (header.collision_energy.value_or(0) == survey->first.second &&
        2 * counts[key_of(header)] > most &&
        LieMostlyApart(ranges[key_of(header)], ranges[survey->first]))
      return 1;
    if (!has_ms2 && 2 * counts[key_of(header)] > most) return 2;
    // In a data-dependent run there can be more of these than survey scans.
    const bool is_other_function =
        header.function != survey->first.first && header.function != 0;
    return is_other_function ? 0 : 1;
  };
  for (const StoredScan* scan : scans) {
    if (const int level = level_of(scan->header); level == 0) {
      ++levels.reference;
    } else {
      (level == 1 ? levels.ms1 : levels.ms2).push_back(scan);
    }
  }
  return levels;
}

// A hybrid instrument may record each full scan twice, and the ion trap's
// coarse masses would spoil the accurate ones. Returns how many were left out.
size_t DropIonTrapDuplicates(Scans& ms1) {
  const auto is_coarse = [](const StoredScan* scan) {
    return scan->header.ion_trap;
  };
  return std::ssize(ms1) - std::ranges::count_if(ms1, is_coarse) <
                 kMinSeriesScans
             ? 0
             : std::erase_if(ms1, is_coarse);
}

// The masses that all full scans cover. Nothing if the file already tells
// their experiments apart.
std::optional<IsolationWindow> CommonRangeOf(const Scans& scans) {
  // Of the whole. A narrow overlap shows only how the ranges' edges differ.
  constexpr double kMinShare = 0.3;
  const std::vector<Experiment> experiments = SortIntoExperiments(scans);
  if (experiments.size() <= 1) return kEveryIon;
  if (experiments.back().beam > 0) return std::nullopt;
  IsolationWindow common = kEveryIon;
  std::optional<IsolationWindow> whole;
  for (const Experiment& one : experiments) {
    if (one.range == kEveryIon) continue;
    common = common.Overlap(one.range);
    whole = whole.value_or(one.range).Hull(one.range);
  }
  if (whole && common.width() < kMinShare * whole->width()) return std::nullopt;
  return common;
}

void SplitUnmarkedAlternation(Levels& levels) {
  Scans full;
  Scans rest;
  for (const StoredScan* scan : levels.ms1)
    (scan->header.selected_ions ? rest : full).push_back(scan);
  const std::optional<IsolationWindow> range = CommonRangeOf(full);
  if (range) levels.turns = FindAlternation(full, *range);
  if (levels.turns.empty()) return;
  levels.ms1.clear();
  std::ranges::merge(levels.turns.front().scans, rest,
                     std::back_inserter(levels.ms1), {}, TimeOfScan,
                     TimeOfScan);
}

// For a run whose two unmarked turns showed their polarities. An MS2 scan
// follows the MS1 scan before it.
std::map<Polarity, Levels> PartPolarities(const Levels& levels) {
  std::map<Polarity, Levels> parted;
  std::map<double, Polarity> by_time;
  for (const ScanType& turn : levels.turns) {
    parted[turn.polarity].ms1 = turn.scans;
    for (const StoredScan* scan : turn.scans)
      by_time[TimeOfScan(scan)] = turn.polarity;
  }
  for (const StoredScan* scan : levels.ms2) {
    if (const auto next = by_time.upper_bound(TimeOfScan(scan));
        next != by_time.begin())
      parted[std::prev(next)->second].ms2.push_back(scan);
  }
  return parted;
}

std::vector<Scans> TurnsOfKind(const Levels& levels, ScanType::Kind kind) {
  std::vector<Scans> found;
  for (const ScanType& turn : levels.turns) {
    if (turn.kind == kind) found.push_back(turn.scans);
  }
  return found;
}

// Each list is in order of time.
absl::StatusOr<std::map<Polarity, Levels>> SortScans(
    const Run& run, std::vector<std::string>& warnings) {
  std::map<Polarity, Scans> by_polarity;
  int64_t untimed = 0;
  for (const StoredScan& scan : run.scans()) {
    by_polarity[scan.header.polarity].push_back(&scan);
    untimed += static_cast<int64_t>(!scan.header.seconds);
  }
  if (untimed > 0) {
    return UnsuitableDataError(
        absl::StrCat(untimed, " of its ", run.scans().size(),
                     " scans have no start time. Convert the run again, "
                     "keeping the times."));
  }
  std::map<Polarity, Levels> sorted;
  int64_t reference = 0;
  size_t coarse = 0;
  for (auto& [polarity, scans] : by_polarity) {
    std::ranges::stable_sort(scans, {}, TimeOfScan);
    Levels& levels = sorted[polarity] = SortByLevel(scans);
    reference += levels.reference;
    coarse += DropIonTrapDuplicates(levels.ms1);
    SplitUnmarkedAlternation(levels);
  }
  if (sorted.size() == 1) {
    if (const Levels& only = sorted.begin()->second;
        !only.turns.empty() && only.turns[0].polarity != Polarity::kUnknown) {
      sorted = PartPolarities(only);
      warnings.push_back(absl::StrCat(
          kAlternate,
          "they are of two polarities, which were told by the compounds that "
          "show as both [M+H]+ and [M-H]-."));
    }
  }
  if (run.profile_scans() > 0)
    warnings.push_back(absl::StrCat(
        "Scans in profile mode that were centroided: ", run.profile_scans(),
        "."));
  if (reference > 0)
    warnings.push_back(absl::StrCat(
        "Lock-mass and other reference scans that were left out: ", reference,
        "."));
  if (coarse > 0)
    warnings.push_back(absl::StrCat(
        "MS1 scans of the ion trap that were left out for the accurate ones: ",
        coarse, "."));
  return sorted;
}

// With its MS1 side only. `uses_all_ion` says what becomes of unmarked scans at
// a higher energy.
Acquisition JoinMs1Scans(Polarity polarity, const Levels& levels,
                         bool uses_all_ion,
                         std::vector<std::string>& warnings) {
  Acquisition acquisition;
  acquisition.polarity = polarity;
  std::vector<Experiment> experiments = SortIntoExperiments(levels.ms1);
  const auto add_turns = [&](ScanType::Kind kind) {
    const std::vector<Scans> turns = TurnsOfKind(levels, kind);
    for (const Scans& scans : turns)
      experiments.push_back(
          {.scans = scans, .beam = experiments.back().beam + 1});
    return !turns.empty();
  };
  if (add_turns(ScanType::Kind::kOtherRange))
    warnings.push_back(absl::StrCat(
        kAlternate,
        "they cover different ranges of m/z, and were joined into one spectrum "
        "for each cycle."));
  if (add_turns(ScanType::Kind::kOtherPolarity)) {
    acquisition.polarity = Polarity::kUnknown;
    warnings.push_back(absl::StrCat(
        kAlternate,
        "they share no ions, and seem to be of two polarities. The ions of "
        "both are reported, but which is which is not known, so half of the "
        "adducts and names may be wrong. Convert the run to mzML with its "
        "polarities, or make a file of each."));
  }
  if (const auto turns = TurnsOfKind(levels, ScanType::Kind::kHigherEnergy);
      !turns.empty()) {
    size_t scans = 0;
    for (const Scans& turn : turns) scans += turn.size();
    warnings.push_back(absl::StrCat(
        kAlternate, scans,
        " of them seem to be at a higher collision energy, and were ",
        uses_all_ion ? "taken as all-ion MS2 scans." : "left out.",
        " If that is wrong, convert the run to mzML with all its settings."));
  }
  acquisition.ms1 = JoinExperiments(std::move(experiments), warnings);
  return acquisition;
}

// Why no polarity has MS1 scans that can show a peak.
absl::Status NoMs1SeriesError(const std::map<Polarity, Levels>& sorted) {
  for (const auto& [polarity, levels] : sorted) {
    const ScanSeries all = SeriesOf(levels.ms1);
    if (all.size() < kMinSeriesScans) continue;
    if (CanShowAPeak(all))
      return UnsuitableDataError(absl::StrCat(
          "its ", all.size(),
          " MS1 scans differ in FAIMS voltage or scan range, and no setting "
          "recurs at ",
          kMinSeriesScans,
          " different times, as a peak needs. Give a run whose method repeats "
          "them."));
    if (std::set(all.seconds.begin(), all.seconds.end()).size() >=
        kMinSeriesScans)
      return UnsuitableDataError(
          "most of its MS1 scans share their start time with another, as the "
          "bins of ion mobility or of a scanning quadrupole do, and the file "
          "does not say how they differ. Convert the run again with msconvert "
          "--combineIonMobilitySpectra, or with more digits of the times.");
  }
  return UnsuitableDataError(
      absl::StrCat("the run has fewer than ", kMinSeriesScans,
                   " MS1 scans at different times, too few to show a peak. "
                   "Give a longer part of it."));
}

}  // namespace

absl::StatusOr<std::vector<Acquisition>> SortMs1Scans(
    const Run& run, std::vector<std::string>& warnings) {
  UNMIX_ASSIGN_OR_RETURN(const auto sorted, SortScans(run, warnings));
  std::vector<Acquisition> acquisitions;
  for (const auto& [polarity, levels] : sorted) {
    Acquisition acquisition =
        JoinMs1Scans(polarity, levels, /*uses_all_ion=*/false, warnings);
    if (!CanShowAPeak(acquisition.ms1)) continue;
    Acquisition with_ms2 = acquisition;
    const bool is_usable =
        !levels.ms2.empty() && SortMs2Scans(levels.ms2, {}, with_ms2).ok();
    acquisitions.push_back(std::move(is_usable ? with_ms2 : acquisition));
  }
  if (acquisitions.empty()) return NoMs1SeriesError(sorted);
  return acquisitions;
}

absl::StatusOr<std::vector<Acquisition>> SortIntoAcquisitions(
    const Run& run, std::span<const IsolationWindow> window_table,
    std::vector<std::string>& warnings) {
  UNMIX_ASSIGN_OR_RETURN(const auto sorted, SortScans(run, warnings));
  UNMIX_RETURN_IF_ERROR(CheckNotMultiplexed(run.scans()));
  std::vector<Acquisition> acquisitions;
  int64_t ms1_scans = 0;
  int64_t ms2_scans = 0;
  int64_t used = 0;
  for (const auto& [polarity, levels] : sorted) {
    if (!TurnsOfKind(levels, ScanType::Kind::kOtherPolarity).empty())
      return UnsuitableDataError(
          "its MS1 scans alternate between two kinds that share no ions, most "
          "likely two polarities, and the file does not say which is which. "
          "Convert the run to mzML with its polarities and MS levels, or make "
          "a file of each polarity.");
    const std::vector<Scans> all_ion =
        levels.ms2.empty() ? TurnsOfKind(levels, ScanType::Kind::kHigherEnergy)
                           : std::vector<Scans>();
    ms1_scans += std::ssize(levels.ms1);
    ms2_scans += std::ssize(levels.ms2);
    for (const Scans& scans : all_ion) ms2_scans += std::ssize(scans);
    Acquisition acquisition =
        JoinMs1Scans(polarity, levels, !all_ion.empty(), warnings);
    if (!CanShowAPeak(acquisition.ms1)) continue;
    if (!all_ion.empty()) AddAllIonScans(all_ion, acquisition);
    UNMIX_RETURN_IF_ERROR(SortMs2Scans(levels.ms2, window_table, acquisition));
    used += std::ssize(levels.ms1) + acquisition.ms2_scans;
    if (std::ranges::any_of(acquisition.ms2, [](const ScanSeries& series) {
          return !series.steps.empty();
        }))
      warnings.emplace_back(
          "The isolation windows move along the run. A compound's spectrum is "
          "from the one that held it at its apex, and is less pure if an edge "
          "passed it as it eluted.");
    acquisitions.push_back(std::move(acquisition));
  }
  if (ms1_scans == 0 || ms2_scans == 0) {
    return UnsuitableDataError(
        absl::StrCat("the run has ", ms1_scans, " MS1 and ", ms2_scans,
                     " MS2 scans, and identification needs both. Convert the "
                     "run with all its MS levels and collision energies or, if "
                     "it has no fragment scans, use resolve."));
  }
  if (acquisitions.empty()) return NoMs1SeriesError(sorted);
  if (std::ranges::all_of(acquisitions, [](const Acquisition& a) {
        return a.ms2_scans == 0;
      })) {
    return UnsuitableDataError(
        absl::StrCat("none of its ", ms2_scans,
                     " MS2 scans can be used: they are too few, or differ in "
                     "polarity from the MS1 scans. "
                     "Give a longer part of the run, or convert it again."));
  }

  if (const int64_t unused = ms1_scans + ms2_scans - used; unused > 0) {
    warnings.push_back(
        absl::StrCat("Scans left out because their isolation window or "
                     "polarity is missing or does not recur: ",
                     unused, "."));
  }
  return acquisitions;
}

}  // namespace unmix
