#include "core/peaks/instrument/ms2_estimates.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <utility>

#include "core/stats/quantile.h"

namespace unmix {
namespace {

// A median of fewer values is not trusted.
constexpr size_t kMinSample = 20;

}  // namespace

double EstimateBlendPpm(std::span<const ScanSeries> all_series) {
  constexpr size_t kScans = 600;
  constexpr double kMaxGapPpm = 300;
  std::vector<double> gaps;
  for (const ScanSeries& series : all_series) {
    const size_t stride =
        1 + series.spectra.size() * all_series.size() / kScans;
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
  return gaps.size() < kMinSample ? 0 : Quantile(std::move(gaps), 0.03);
}

double EstimateFragmentYield(const ScanSeries& ms1,
                             std::span<const ScanSeries> ms2) {
  constexpr int kScans = 100;
  const auto sum_of = [](Centroids centroids) {
    double sum = 0;
    for (const Centroid& centroid : centroids) sum += centroid.intensity;
    return sum;
  };
  double before = 0;
  double after = 0;
  for (const ScanSeries& window : ms2) {
    for (int scan = 0; scan < window.size();
         scan += 1 + window.size() / kScans) {
      const IsolationWindow isolated =
          window.WindowAt(window.seconds[scan],
                          window.phases.empty() ? 0 : window.phases[scan]);
      const Centroids survey = ms1.spectra[std::min(
          ms1.ScansBetween(window.seconds[scan], 0).first, ms1.size() - 1)];
      before +=
          sum_of(survey.first(FirstCentroidFrom(survey, isolated.high_mz))
                     .subspan(FirstCentroidFrom(survey, isolated.low_mz)));
      after += sum_of(window.spectra[scan]);
    }
  }
  // A low sum may only mean that weak fragments fell under the floor.
  return before > 0 ? std::clamp(after / before, 0.3, 100.0) : 1;
}

Spectrum SampleFragments(std::span<const ScanSeries> all_series) {
  // Heavier fragments have too many formulas to tell anything.
  constexpr double kMaxMz = 250;
  constexpr int kScans = 600;
  std::map<int64_t, Centroid> by_mass;
  for (const ScanSeries& series : all_series) {
    const size_t stride =
        1 + series.spectra.size() * all_series.size() / kScans;
    for (size_t i = 0; i < series.spectra.size(); i += stride) {
      const Centroids light =
          series.spectra[i].first(FirstCentroidFrom(series.spectra[i], kMaxMz));
      if (light.empty()) continue;
      const float weakest =
          std::ranges::min(light, {}, &Centroid::intensity).intensity;
      for (const Centroid& centroid : light) {
        if (centroid.intensity < 4 * weakest) continue;
        // An ion that is always there counts once.
        Centroid& kept = by_mass[std::lround(50 * centroid.mz)];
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
