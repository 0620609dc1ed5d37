#include "core/ms/instrument.h"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <utility>

#include "core/stats/quantile.h"

namespace unmix {
namespace {

// A median of fewer values is not trusted.
constexpr size_t kMinSample = 20;

constexpr double kMaxShiftPpm = 200;

// For runs with too little signal to tell.
constexpr double kFallbackTolerancePpm = 20;
constexpr double kFallbackRelativeNoise = 0.1;

const Peak* NearestPeak(const Spectrum& peaks, double mz) {
  if (peaks.empty()) return nullptr;
  auto nearest = FirstPeakFrom(peaks, mz);
  if (nearest == peaks.end() ||
      (nearest != peaks.begin() && mz - nearest[-1].mz < nearest->mz - mz)) {
    --nearest;
  }
  return &*nearest;
}

// Appends how far the strongest tenth of `before` lie from their nearest
// neighbours in `after`, in ppm. Weaker centroids are too often noise.
void AddShifts(const Spectrum& before, const Spectrum& after,
               std::vector<double>& shifts) {
  std::vector<double> intensities;
  for (const Peak& peak : before) intensities.push_back(peak.intensity);
  const double strong = Quantile(std::move(intensities), 0.9);
  for (const Peak& peak : before) {
    if (peak.intensity < strong) continue;
    const Peak* next = NearestPeak(after, peak.mz);
    if (next == nullptr) return;
    const double shift = 1e6 * std::abs(next->mz - peak.mz) / peak.mz;
    if (shift < kMaxShiftPpm) shifts.push_back(shift);
  }
}

// The median of the shifts that are one ion's. Chance neighbours are spread
// evenly, and the upper half of the range shows how densely.
double MedianOfTrueShifts(std::vector<double> shifts) {
  std::ranges::sort(shifts);
  const auto far = static_cast<double>(
      shifts.end() - std::ranges::lower_bound(shifts, kMaxShiftPpm / 2));
  const double chance_per_ppm = far / (kMaxShiftPpm / 2);
  const double true_count = static_cast<double>(shifts.size()) - 2 * far;
  size_t i = 0;
  while (i + 1 < shifts.size() &&
         static_cast<double>(i) - chance_per_ppm * shifts[i] < true_count / 2)
    ++i;
  return shifts[i];
}

}  // namespace

double EstimateTolerancePpm(std::span<const ScanSeries> all_series) {
  // The weakest centroids scatter about twice as far as those measured here.
  constexpr double kSigmas = 7;
  constexpr double kMinTolerancePpm = 5;
  constexpr size_t kMaxScanPairs = 500;
  std::vector<double> shifts;
  for (const ScanSeries& series : all_series) {
    const size_t stride = 1 + series.spectra.size() / kMaxScanPairs;
    for (size_t i = 1; i < series.spectra.size(); i += stride) {
      AddShifts(series.spectra[i - 1], series.spectra[i], shifts);
    }
  }
  if (shifts.size() < kMinSample) return kFallbackTolerancePpm;
  const double sigma =
      kMadToSigma * MedianOfTrueShifts(std::move(shifts)) / std::numbers::sqrt2;
  return std::max(kMinTolerancePpm, kSigmas * sigma);
}

NoiseModel EstimateNoise(const ScanSeries& series,
                         const std::vector<Trace>& traces) {
  std::vector<double> minima;
  for (const Spectrum& peaks : series.spectra) {
    if (!peaks.empty())
      minima.push_back(std::ranges::min(peaks, {}, &Peak::intensity).intensity);
  }
  NoiseModel noise;
  noise.floor = minima.empty() ? 1 : Quantile(std::move(minima), 0.25);

  struct Scatter {
    double intensity;
    double relative;
  };
  std::vector<Scatter> scatter;
  for (const Trace& trace : traces) {
    for (size_t i = 3; i < trace.points.size(); i += 2) {
      const double a = trace.points[i - 3].intensity;
      const double b = trace.points[i - 2].intensity;
      const double c = trace.points[i - 1].intensity;
      const double d = trace.points[i].intensity;
      if (const double weakest = std::min({a, b, c, d}); weakest > 0) {
        // The squares of the difference's coefficients sum to 20.
        scatter.push_back(
            {weakest, std::abs(std::log(d / a) - 3 * std::log(c / b)) /
                          std::sqrt(20.0)});
      }
    }
  }
  std::ranges::stable_sort(scatter, {}, &Scatter::intensity);
  std::vector<double> weak;
  std::vector<double> strong;
  for (size_t i = 0; i < scatter.size(); ++i) {
    if (2 * i < scatter.size())
      weak.push_back(scatter[i].relative * scatter[i].intensity);
    if (5 * i >= 4 * scatter.size()) strong.push_back(scatter[i].relative);
  }
  // The lower bounds stand for what no model of a peak's shape gets right.
  noise.relative =
      strong.size() < kMinSample
          ? kFallbackRelativeNoise
          : std::max(0.03, kMadToSigma * Median(std::move(strong)));
  noise.additive = std::max(
      noise.floor / 4,
      weak.size() < kMinSample ? 0 : kMadToSigma * Median(std::move(weak)));

  return noise;
}

}  // namespace unmix
