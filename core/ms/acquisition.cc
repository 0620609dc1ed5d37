#include "core/ms/acquisition.h"

#include <algorithm>
#include <cmath>
#include <map>

#include "absl/strings/str_cat.h"
#include "core/base/errors.h"
#include "core/base/status_macros.h"
#include "core/stats/quantile.h"

namespace unmix {
namespace {

// Fewer scans cannot show a peak.
constexpr size_t kMinScans = 5;

absl::Status CheckScans(const std::vector<Scan>& scans) {
  const auto count = [&](auto predicate) {
    return std::ranges::count_if(scans, predicate);
  };
  const auto ms2 = count([](const Scan& scan) { return scan.ms_level == 2; });
  if (ms2 == 0 || ms2 == std::ssize(scans)) {
    return UnsuitableDataError(absl::StrCat(
        "the run has ", std::ssize(scans) - ms2, " MS1 and ", ms2,
        " MS2 scans, and identification needs both. Give a SWATH or other "
        "data-independent run, converted with all its MS levels."));
  }
  if (const auto profile =
          count([](const Scan& scan) { return scan.profile; })) {
    return UnsuitableDataError(
        absl::StrCat(profile, " of its ", scans.size(),
                     " scans are in profile "
                     "mode. Centroid the run, for example with msconvert "
                     "--filter \"peakPicking vendor msLevel=1-\"."));
  }
  if (const auto untimed =
          count([](const Scan& scan) { return !scan.seconds; })) {
    return UnsuitableDataError(
        absl::StrCat(untimed, " of its ", scans.size(),
                     " scans have no start time. Convert the run again, "
                     "keeping the times."));
  }
  if (count([](const Scan& scan) { return scan.window.has_value(); }) == 0) {
    return UnsuitableDataError(
        "its MS2 scans do not say which m/z range they isolated. Convert the "
        "run again "
        "with a converter that writes the isolation window's offsets, such as "
        "a recent msconvert.");
  }
  return absl::OkStatus();
}

void Append(Scan& scan, ScanSeries& series) {
  std::erase_if(scan.peaks, [](const Peak& peak) {
    return peak.intensity <= 0 || peak.mz <= 0;
  });
  series.window = scan.window;
  series.seconds.push_back(*scan.seconds);
  series.spectra.push_back(std::move(scan.peaks));
}

bool IsUsable(const ScanSeries& series) {
  return series.seconds.size() >= kMinScans && series.CycleSeconds() > 0;
}

// A data-dependent run also repeats a precursor, but only for a while.
bool IsDataIndependent(const ScanSeries& window, const ScanSeries& ms1) {
  constexpr double kMaxPrecursorWidth = 4.5;
  return window.window->high_mz - window.window->low_mz > kMaxPrecursorWidth ||
         4 * window.seconds.size() >= ms1.seconds.size();
}

}  // namespace

double ScanSeries::CycleSeconds() const {
  std::vector<double> gaps;
  for (size_t i = 1; i < seconds.size(); ++i)
    gaps.push_back(seconds[i] - seconds[i - 1]);
  return Median(std::move(gaps));
}

std::pair<int, int> ScanSeries::ScansBetween(double from, double to) const {
  return {std::ranges::lower_bound(seconds, from) - seconds.begin(),
          std::ranges::upper_bound(seconds, to) - seconds.begin()};
}

absl::StatusOr<std::vector<Acquisition>> SortIntoAcquisitions(
    std::vector<Scan> scans, std::vector<std::string>& warnings) {
  UNMIX_RETURN_IF_ERROR(CheckScans(scans));
  std::ranges::stable_sort(scans, {}, &Scan::seconds);
  struct Sorted {
    ScanSeries ms1;
    // By the window's edges in hundredths, since converters round them.
    std::map<std::pair<double, double>, ScanSeries> ms2;
  };
  std::map<Polarity, Sorted> by_polarity;
  size_t ms2_scans = 0;
  for (Scan& scan : scans) {
    Sorted& sorted = by_polarity[scan.polarity];
    if (scan.ms_level == 1) {
      Append(scan, sorted.ms1);
      continue;
    }
    ++ms2_scans;
    if (scan.window) {
      Append(scan, sorted.ms2[{std::round(100 * scan.window->low_mz),
                               std::round(100 * scan.window->high_mz)}]);
    }
  }

  std::vector<Acquisition> acquisitions;
  size_t used_ms1 = 0;
  size_t used_ms2 = 0;
  for (auto& [polarity, sorted] : by_polarity) {
    if (!IsUsable(sorted.ms1)) continue;
    used_ms1 += sorted.ms1.seconds.size();
    Acquisition& acquisition = acquisitions.emplace_back(
        Acquisition{polarity, std::move(sorted.ms1), {}});
    for (auto& [edges, series] : sorted.ms2) {
      if (!IsUsable(series) || !IsDataIndependent(series, acquisition.ms1))
        continue;
      used_ms2 += series.seconds.size();
      acquisition.ms2.push_back(std::move(series));
    }
  }
  if (acquisitions.empty()) {
    return UnsuitableDataError(absl::StrCat(
        "the run has fewer than ", kMinScans,
        " MS1 scans at "
        "different times, too few to show a peak. Give a longer part of it."));
  }
  if (2 * used_ms2 < ms2_scans) {
    return UnsuitableDataError(
        absl::StrCat("only ", used_ms2, " of its ", ms2_scans,
                     " MS2 scans "
                     "belong to isolation windows that recur, so the run seems "
                     "to be data-dependent. "
                     "Give a SWATH or other data-independent run."));
  }
  if (const size_t unused = scans.size() - used_ms1 - used_ms2; unused > 0) {
    warnings.push_back(absl::StrCat(
        "Scans left out because their isolation window or polarity "
        "is missing or does not recur: ",
        unused, "."));
  }
  return acquisitions;
}

}  // namespace unmix
