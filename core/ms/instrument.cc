#include "core/ms/instrument.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <map>
#include <numbers>
#include <numeric>
#include <utility>

#include "core/base/status_macros.h"
#include "core/peaks/traces.h"
#include "core/stats/quantile.h"

namespace unmix {
namespace {

// A median of fewer values is not trusted.
constexpr size_t kMinSample = 20;

constexpr double kMaxShiftPpm = 200;

// For runs with too little signal to tell.
constexpr double kFallbackTolerancePpm = 20;
constexpr double kFallbackRelativeNoise = 0.1;

// The distance from `mz` to the nearest of `centroids`, which are not empty.
double DistanceToNearest(Centroids centroids, double mz) {
  const size_t above =
      std::min(FirstCentroidFrom(centroids, mz), centroids.size() - 1);
  return std::min(std::abs(centroids[above].mz - mz),
                  std::abs(centroids[above > 0 ? above - 1 : 0].mz - mz));
}

// Appends how far the strongest tenth of `before` lie from their nearest
// neighbours in `after`, in ppm. Weaker centroids are too often noise.
void AddShifts(Centroids before, Centroids after, std::vector<double>& shifts) {
  if (after.empty()) return;
  std::vector<double> intensities;
  intensities.reserve(before.size());
  for (const Centroid& centroid : before)
    intensities.push_back(centroid.intensity);
  const double strong = Quantile(std::move(intensities), 0.9);
  for (const Centroid& centroid : before) {
    if (centroid.intensity < strong) continue;
    const double shift =
        1e6 * DistanceToNearest(after, centroid.mz) / centroid.mz;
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

double FloorOf(const ScanSeries& series) {
  std::vector<double> minima;
  for (const Centroids centroids : series.spectra) {
    if (!centroids.empty())
      minima.push_back(
          std::ranges::min(centroids, {}, &Centroid::intensity).intensity);
  }
  return minima.empty() ? 1 : Quantile(std::move(minima), 0.25);
}

struct Scatter {
  double over_floor;
  double relative;
};

void AddScatter(const Trace& trace, double floor,
                std::vector<Scatter>& scatter) {
  for (size_t i = 3; i < trace.points.size(); i += 2) {
    const double a = trace.points[i - 3].intensity;
    const double b = trace.points[i - 2].intensity;
    const double c = trace.points[i - 1].intensity;
    const double d = trace.points[i].intensity;
    if (std::min({a, b, c, d}) > 0) {
      // The squares of the difference's coefficients sum to 20.
      scatter.push_back(
          {std::sqrt(b * c) / floor,
           std::abs(std::log(d / a) - 3 * std::log(c / b)) / std::sqrt(20.0)});
    }
  }
}

// For a floor of 1.
NoiseModel FitScatter(std::vector<Scatter> scatter) {
  constexpr size_t kMaxGroups = 8;
  // These stand for what no model of a peak's shape gets right.
  constexpr double kLeastAdditive = 0.25;
  constexpr double kLeastRelative = 0.03;
  const size_t count = std::min(kMaxGroups, scatter.size() / kMinSample);
  if (count < 3) return {1, kLeastAdditive, kFallbackRelativeNoise};
  std::ranges::stable_sort(scatter, {}, &Scatter::over_floor);
  // A group's variance is 1 when the terms are scaled by their coefficients.
  std::vector<std::array<double, 3>> groups;
  for (size_t i = 0; i < count; ++i) {
    const auto members = std::span(scatter).subspan(
        i * (scatter.size() / count), scatter.size() / count);
    std::vector<double> relative;
    for (const Scatter& member : members) relative.push_back(member.relative);
    const double level = members[members.size() / 2].over_floor;
    const double sigma =
        level *
        std::max(kLeastRelative, kMadToSigma * Median(std::move(relative)));
    groups.push_back({1 / (sigma * sigma), level / (sigma * sigma),
                      level * level / (sigma * sigma)});
  }
  const std::array<double, 3> least = {kLeastAdditive * kLeastAdditive, 0,
                                       kLeastRelative * kLeastRelative};
  std::array<double, 3> coefficients = least;
  for (int sweep = 0; sweep < 200; ++sweep) {
    for (const int k : {2, 1, 0}) {
      double pull = 0;
      double norm = 0;
      for (const auto& terms : groups) {
        pull += terms[k] * (1 - std::inner_product(terms.begin(), terms.end(),
                                                   coefficients.begin(), 0.0));
        norm += terms[k] * terms[k];
      }
      coefficients[k] = std::max(least[k], coefficients[k] + pull / norm);
    }
  }
  return {1, std::sqrt(coefficients[0]), std::sqrt(coefficients[2]),
          coefficients[1]};
}

}  // namespace

double EstimateTolerancePpm(std::span<const ScanSeries> all_series) {
  constexpr double kMinTolerancePpm = 5;
  constexpr size_t kMaxScanPairs = 150;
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
  return std::max(kMinTolerancePpm, kToleranceSigmas * sigma);
}

absl::StatusOr<std::vector<NoiseModel>> EstimateNoise(
    std::span<const ScanSeries> all_series, double tolerance_ppm,
    const Context& context) {
  constexpr int kSliceScans = 24;
  const int slices =
      std::max(3, 12 / std::max(1, static_cast<int>(all_series.size())));
  std::vector<NoiseModel> models;
  std::vector<Scatter> scatter;
  for (const ScanSeries& series : all_series) {
    const double floor = models.emplace_back(NoiseModel{FloorOf(series)}).floor;
    const int stride = std::max(kSliceScans, series.size() / slices);
    for (int first = (stride - kSliceScans) / 2; first < series.size();
         first += stride) {
      UNMIX_ASSIGN_OR_RETURN(
          const std::vector<Trace> traces,
          BuildTraces(
              series,
              {tolerance_ppm, first,
               std::min(first + kSliceScans, series.size()), 1.5 * floor},
              context));
      for (const Trace& trace : traces) AddScatter(trace, floor, scatter);
    }
  }
  const NoiseModel shared = FitScatter(std::move(scatter));

  for (NoiseModel& model : models)
    model = {model.floor, shared.additive * model.floor, shared.relative,
             shared.counting * model.floor};
  return models;
}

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

double NoiseScaleOf(Centroids centroids, const NoiseModel& noise) {
  constexpr int kMinNearFloor = 4;
  if (centroids.size() < kMinSample) return 1;
  const double weakest =
      std::ranges::min(centroids, {}, &Centroid::intensity).intensity;
  const auto near =
      std::ranges::count_if(centroids, [&](const Centroid& centroid) {
        return centroid.intensity < 1.3 * weakest;
      });
  return near < kMinNearFloor ? 1 : weakest / noise.floor;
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
