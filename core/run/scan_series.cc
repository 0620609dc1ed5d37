#include "core/run/scan_series.h"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include "core/stats/quantile.h"

namespace unmix {

double ScanSeries::CycleSeconds() const {
  // Over two steps, since staggered windows may take turns unevenly.
  const size_t lag = phases.empty() ? 1 : 2;
  std::vector<double> gaps;
  for (size_t i = lag; i < seconds.size(); ++i)
    gaps.push_back((seconds[i] - seconds[i - lag]) / static_cast<double>(lag));
  return Median(std::move(gaps));
}

std::pair<int, int> ScanSeries::ScansBetween(double from, double to) const {
  return {std::ranges::lower_bound(seconds, from) - seconds.begin(),
          std::ranges::upper_bound(seconds, to) - seconds.begin()};
}

IsolationWindow ScanSeries::RangeAt(double moment) const {
  if (steps.empty()) return range;
  const auto next =
      std::ranges::upper_bound(steps, moment, {}, &WindowStep::seconds);
  return (next == steps.begin() ? next : next - 1)->window;
}

ScanSeries SeriesOf(std::span<const StoredScan* const> scans) {
  ScanSeries series;
  for (const StoredScan* scan : scans) {
    series.seconds.push_back(*scan->header.seconds);
    series.spectra.emplace_back(scan->centroids);
  }
  return series;
}

bool CanShowAPeak(const ScanSeries& series) {
  return series.size() >= kMinSeriesScans && series.CycleSeconds() > 0;
}

bool IsLastingWindow(int64_t scans, const ScanSeries& ms1) {
  // A data-dependent run also repeats a precursor, but only while it elutes.
  constexpr int kMaxCyclesPerScan = 4;
  return kMaxCyclesPerScan * scans >= ms1.size();
}

}  // namespace unmix
