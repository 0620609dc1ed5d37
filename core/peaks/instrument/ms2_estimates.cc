#include "core/peaks/instrument/ms2_estimates.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <map>
#include <span>
#include <utility>
#include <vector>

#include "core/stats/quantile.h"

namespace unmix {
namespace {

// A median of fewer values is not trusted.
constexpr size_t kMinSample = 20;

// Of all series together. They give thousands of centroids, and bound the time.
constexpr size_t kSampledMs2Scans = 600;

}  // namespace

double EstimateBlendPpm(std::span<const ScanSeries> all_series) {
  // Any accurate analyser parts ions that lie farther apart.
  constexpr double kMaxGapPpm = 300;
  // Nearly the least gap, but above those of a few split peaks.
  constexpr double kGapQuantile = 0.03;
  std::vector<double> gaps;
  for (const ScanSeries& series : all_series) {
    const size_t stride =
        1 + series.spectra.size() * all_series.size() / kSampledMs2Scans;
    for (size_t scan = 0; scan < series.spectra.size(); scan += stride) {
      const Centroids centroids = series.spectra[scan];
      for (size_t i = 1; i < centroids.size(); ++i) {
        if (const double gap =
                1e6 * (centroids[i].mz - centroids[i - 1].mz) / centroids[i].mz;
            gap < kMaxGapPpm)
          gaps.push_back(gap);
      }
    }
  }
  return gaps.size() < kMinSample ? 0 : Quantile(std::move(gaps), kGapQuantile);
}

double EstimateFragmentYield(const ScanSeries& ms1,
                             std::span<const ScanSeries> ms2) {
  // A sample from all over the run, which bounds the time.
  constexpr int kScansPerWindow = 100;
  // A low sum may only mean that weak fragments fell under the floor, and a
  // very high one that MS1 missed what was isolated.
  constexpr double kMinYield = 0.3;
  constexpr double kMaxYield = 100;
  double before = 0;
  double after = 0;
  for (const ScanSeries& window : ms2) {
    for (int scan = 0; scan < window.size();
         scan += 1 + window.size() / kScansPerWindow) {
      const IsolationWindow isolated =
          window.WindowAt(window.seconds[scan],
                          window.phases.empty() ? 0 : window.phases[scan]);
      const Centroids survey = ms1.spectra[std::min(
          ms1.ScansBetween(window.seconds[scan], 0).first, ms1.size() - 1)];
      before += TotalIntensity(CentroidsWithin(survey, isolated));
      after += TotalIntensity(window.spectra[scan]);
    }
  }
  return before > 0 ? std::clamp(after / before, kMinYield, kMaxYield) : 1;
}

Spectrum SampleFragments(std::span<const ScanSeries> all_series) {
  // Heavier fragments have too many formulas to tell anything.
  constexpr double kMaxMz = 250;
  // A scan's weakest centroid stands for its floor, near which most are noise.
  constexpr int kMinOverWeakest = 4;
  // Bins of 0.02 are wider than an accurate mass scatters.
  constexpr int kBinsPerDa = 50;
  std::map<int64_t, Centroid> by_mass;
  for (const ScanSeries& series : all_series) {
    const size_t stride =
        1 + series.spectra.size() * all_series.size() / kSampledMs2Scans;
    for (size_t i = 0; i < series.spectra.size(); i += stride) {
      const Centroids light =
          series.spectra[i].first(FirstCentroidFrom(series.spectra[i], kMaxMz));
      if (light.empty()) continue;
      const float weakest =
          std::ranges::min(light, {}, &Centroid::intensity).intensity;
      for (const Centroid& centroid : light) {
        if (centroid.intensity < kMinOverWeakest * weakest) continue;
        // An ion that is always there counts once.
        Centroid& kept = by_mass[std::lround(kBinsPerDa * centroid.mz)];
        if (centroid.intensity > kept.intensity) kept = centroid;
      }
    }
  }
  Spectrum peaks;
  for (const auto& [key, centroid] : by_mass)
    peaks.push_back({centroid.mz, centroid.intensity});
  return peaks;
}

}  // namespace unmix
