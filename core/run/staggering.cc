#include "core/run/staggering.h"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

namespace unmix {
namespace {

IsolationWindow SharedRange(const ScanSeries& lower, const ScanSeries& upper) {
  return {upper.range.low_mz, lower.range.high_mz};
}

bool AreStaggered(const ScanSeries& lower, const ScanSeries& upper) {
  // Around a half, with room for variable widths. Mere neighbours share far
  // less, and one window at two energies shares all.
  constexpr double kMinShare = 0.3;
  constexpr double kMaxShare = 0.7;
  // Two windows that move share no one range.
  if (!lower.steps.empty() || !upper.steps.empty()) return false;
  const auto is_about_half = [&](const ScanSeries& series) {
    const double share =
        SharedRange(lower, upper).width() / series.range.width();
    return share > kMinShare && share < kMaxShare;
  };
  const bool at_the_same_time = lower.seconds.front() < upper.seconds.back() &&
                                upper.seconds.front() < lower.seconds.back();
  return at_the_same_time && is_about_half(lower) && is_about_half(upper);
}

ScanSeries Interleave(const ScanSeries& lower, const ScanSeries& upper) {
  ScanSeries both;
  both.range = SharedRange(lower, upper);
  both.windows = {lower.range, upper.range};
  for (int i = 0, j = 0; i < lower.size() || j < upper.size();) {
    const bool from_upper =
        i == lower.size() ||
        (j < upper.size() && upper.seconds[j] < lower.seconds[i]);
    const ScanSeries& source = from_upper ? upper : lower;
    int& next = from_upper ? j : i;
    both.seconds.push_back(source.seconds[next]);
    both.spectra.push_back(source.spectra[next]);
    both.phases.push_back(static_cast<uint8_t>(from_upper));
    ++next;
  }
  return both;
}

}  // namespace

bool PairStaggeredWindows(std::vector<ScanSeries>& series) {
  std::vector<ScanSeries> result;
  std::vector<IsolationWindow> unshared;
  unshared.reserve(series.size());
  for (const ScanSeries& one : series) unshared.push_back(one.range);
  for (size_t i = 0; i < series.size(); ++i) {
    // One partner above is enough, also where windows slide in small steps.
    const auto upper =
        std::ranges::find_if(series, [&](const ScanSeries& other) {
          return AreStaggered(series[i], other);
        });
    if (upper == series.end()) continue;
    const IsolationWindow shared =
        result.emplace_back(Interleave(series[i], *upper)).range;
    unshared[i].high_mz = shared.low_mz;
    double& low_mz = unshared[upper - series.begin()].low_mz;
    low_mz = std::max(low_mz, shared.high_mz);
  }
  if (result.empty()) return false;
  for (size_t i = 0; i < series.size(); ++i) {
    if (unshared[i].width() <= 0) continue;
    result.emplace_back(std::move(series[i])).range = unshared[i];
  }
  series = std::move(result);
  return true;
}

}  // namespace unmix
