#include "core/peaks/eics/weak_scans.h"

#include <algorithm>
#include <utility>
#include <vector>

namespace unmix {
namespace {

// Of the lower of the two scans around. No peak dips so between its own flanks.
constexpr double kMaxWeakShare = 0.5;

// Whether nearly all the ions that are in both other scans are weak in `scan`.
// The total alone also dips between two tall peaks.
bool AllIonsDip(Centroids before, Centroids scan, Centroids after) {
  // Any instrument's scatter; that it takes in other ions does no harm.
  constexpr double kReachDa = 0.2;
  // One or two ions may dip by themselves.
  constexpr int kMinIons = 3;
  // Not all, since some of the matches are noise.
  constexpr double kMinDippingShare = 0.8;
  int ions = 0;
  int dipping = 0;
  for (const Centroid& centroid : before) {
    const double level =
        std::min(centroid.intensity,
                 TallestNear(after, centroid.mz, kReachDa).intensity);
    if (level == 0) continue;
    ++ions;
    dipping +=
        static_cast<int>(TallestNear(scan, centroid.mz, kReachDa).intensity <
                         kMaxWeakShare * level);
  }
  return ions >= kMinIons && dipping >= kMinDippingShare * ions;
}

}  // namespace

int DropWeakScans(ScanSeries& series) {
  // A longer dip may be the valley between two narrow peaks.
  constexpr int kMaxInARow = 2;
  // Staggered windows are compared with their own kind.
  const int stride = series.phases.empty() ? 1 : 2;
  const int count = series.size();
  std::vector<double> totals;
  totals.reserve(count);
  for (const Centroids centroids : series.spectra)
    totals.push_back(TotalIntensity(centroids));
  const auto is_weak = [&](int scan) {
    for (int back = 1; back <= kMaxInARow; ++back) {
      const int before = scan - back * stride;
      for (int on = 1; before >= 0 && back + on <= kMaxInARow + 1; ++on) {
        const int after = scan + on * stride;
        if (after < count &&
            totals[scan] <
                kMaxWeakShare * std::min(totals[before], totals[after]) &&
            AllIonsDip(series.spectra[before], series.spectra[scan],
                       series.spectra[after]))
          return true;
      }
    }
    return false;
  };
  ScanSeries kept = series;
  kept.seconds.clear();
  kept.spectra.clear();
  kept.phases.clear();
  for (int scan = 0; scan < count; ++scan) {
    if (is_weak(scan)) continue;
    kept.seconds.push_back(series.seconds[scan]);
    kept.spectra.push_back(series.spectra[scan]);
    if (stride > 1) kept.phases.push_back(series.phases[scan]);
  }
  // So many are no mishap, but scans of another kind.
  constexpr int kMinKeptQuarters = 3;
  if (4 * kept.size() < kMinKeptQuarters * count) return 0;
  series = std::move(kept);
  return count - series.size();
}

}  // namespace unmix
