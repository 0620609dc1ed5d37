#include "core/run/ion_mobility.h"

#include <algorithm>
#include <cstddef>
#include <functional>
#include <numeric>
#include <optional>
#include <tuple>
#include <utility>
#include <vector>

namespace unmix {
namespace {

bool IsPartOfFrame(const Scan& scan) {
  return scan.ion_mobility || scan.scanning_quadrupole;
}

bool AreOfOneFrame(const Scan& a, const Scan& b) {
  const auto settings_of = [](const Scan& scan) {
    return std::tie(scan.seconds, scan.ms_level, scan.polarity, scan.window,
                    scan.precursor_mz, scan.function, scan.compensation_volts);
  };
  return IsPartOfFrame(b) && settings_of(a) == settings_of(b);
}

// Each peak, strongest first, takes in those within `reach_ppm`.
Spectrum SumNeighbours(const Spectrum& peaks, double reach_ppm) {
  std::vector<size_t> order(peaks.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, std::greater(),
                           [&](size_t i) { return peaks[i].intensity; });
  std::vector<bool> taken(peaks.size());
  Spectrum sums;
  for (const size_t seed : order) {
    if (taken[seed] || !(peaks[seed].intensity > 0 && peaks[seed].mz > 0))
      continue;
    const double reach = PpmToDa(reach_ppm, peaks[seed].mz);
    Peak& sum = sums.emplace_back();
    for (size_t i =
             FirstPeakFrom(peaks, peaks[seed].mz - reach) - peaks.begin();
         i < peaks.size() && peaks[i].mz <= peaks[seed].mz + reach; ++i) {
      if (taken[i] || !(peaks[i].intensity > 0)) continue;
      taken[i] = true;
      sum.intensity += peaks[i].intensity;
      sum.mz += (peaks[i].mz - sum.mz) * peaks[i].intensity / sum.intensity;
    }
  }
  SortByMz(sums);
  return sums;
}

}  // namespace

void MobilitySummer::Add(Scan scan) {
  if (frame_ && AreOfOneFrame(*frame_, scan)) {
    frame_->peaks.insert(frame_->peaks.end(), scan.peaks.begin(),
                         scan.peaks.end());
    return;
  }
  Flush();
  if (IsPartOfFrame(scan)) {
    frame_ = std::move(scan);
  } else {
    run_.Add(std::move(scan));
  }
}

void MobilitySummer::Flush() {
  // The few ions of one mobility scatter over a time-of-flight peak's width.
  // Samples of a profile share one grid.
  constexpr double kCentroidReachPpm = 20;
  constexpr double kSampleReachPpm = 0.2;
  if (!frame_) return;
  Scan scan = *std::exchange(frame_, std::nullopt);
  SortByMz(scan.peaks);
  scan.peaks = SumNeighbours(scan.peaks, kSampleReachPpm);
  if (!scan.profile) scan.peaks = SumNeighbours(scan.peaks, kCentroidReachPpm);
  run_.Add(std::move(scan));
}

}  // namespace unmix
