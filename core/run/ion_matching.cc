#include "core/run/ion_matching.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <limits>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include "core/stats/quantile.h"

namespace unmix {
namespace {

// Beyond this it is another ion, also at unit resolution.
constexpr double kMaxShiftDa = 0.4;

// The centroid of `others` that is the same ion as own[i]: each is the other's
// nearest.
std::optional<size_t> PartnerOf(Centroids own, size_t i, Centroids others,
                                double reach_ppm) {
  if (others.empty()) return std::nullopt;
  const size_t j = NearestCentroid(others, own[i].mz);
  if (std::abs(others[j].mz - own[i].mz) >
          PpmToDa(ReachPpmAt(own[i].mz, reach_ppm), own[i].mz) ||
      NearestCentroid(own, others[j].mz) != i)
    return std::nullopt;
  return j;
}

Centroid WeightedSum(const Centroid& a, double a_weight, const Centroid& b,
                     double b_weight) {
  constexpr double kMost = std::numeric_limits<float>::max();
  const double intensity = a_weight * a.intensity + b_weight * b.intensity;
  return {static_cast<float>(
              std::lerp(a.mz, b.mz, b_weight * b.intensity / intensity)),
          static_cast<float>(std::min(intensity, kMost))};
}

}  // namespace

double MatchingReachPpm(std::span<const StoredScan* const> scans) {
  // Weak centroids of a time-of-flight instrument scatter so far.
  constexpr double kLeastPpm = 40;
  // Weak ions scatter several times as far as a base peak.
  constexpr double kOverBasePeak = 5;
  // Enough for a steady quantile, however long the run is.
  constexpr size_t kSampledScans = 200;
  // Far enough to meet the same experiment again.
  constexpr size_t kScansAhead = 4;
  std::vector<double> shifts;
  for (size_t i = 0; i + kScansAhead < scans.size();
       i += 1 + scans.size() / kSampledScans) {
    if (scans[i]->centroids.empty()) continue;
    const Centroid top =
        std::ranges::max(scans[i]->centroids, {}, &Centroid::intensity);
    for (const StoredScan* later : scans.subspan(i + 1, kScansAhead)) {
      if (later->centroids.empty()) continue;
      const double shift = std::abs(
          std::ranges::max(later->centroids, {}, &Centroid::intensity).mz -
          top.mz);
      if (shift > kMaxShiftDa) continue;
      shifts.push_back(1e6 * shift / top.mz);
      break;
    }
  }
  // Not the median, which is 0 where masses are written in coarse steps.
  constexpr double kShiftQuantile = 0.75;
  return std::max(kLeastPpm,
                  kOverBasePeak * Quantile(std::move(shifts), kShiftQuantile));
}

double ReachPpmAt(double mz, double reach_ppm) {
  return std::min(reach_ppm, 1e6 * kMaxShiftDa / std::max(mz, 1.0));
}

std::vector<Centroid> StrongestCentroids(Centroids centroids, size_t count) {
  std::vector<Centroid> strongest(std::min(count, centroids.size()));
  std::ranges::partial_sort_copy(
      centroids, strongest, [](const Centroid& a, const Centroid& b) {
        return std::pair(a.intensity, a.mz) > std::pair(b.intensity, b.mz);
      });
  std::ranges::sort(strongest, {}, &Centroid::mz);
  return strongest;
}

std::vector<Centroid> InterpolateScans(Centroids before, Centroids after,
                                       double share, double reach_ppm) {
  // Off the middle, where two experiments that take turns evenly would tie.
  constexpr double kTurningShare = 0.55;
  const bool is_early = share < kTurningShare;
  const Centroids near = is_early ? before : after;
  const Centroids far = is_early ? after : before;
  const double far_weight = is_early ? share : 1 - share;
  std::vector<Centroid> between(near.begin(), near.end());
  for (size_t i = 0; i < near.size(); ++i) {
    if (const auto j = PartnerOf(near, i, far, reach_ppm))
      between[i] = WeightedSum(near[i], 1 - far_weight, far[*j], far_weight);
  }
  return between;
}

std::vector<Centroid> SumScans(Centroids a, Centroids b, double reach_ppm) {
  std::vector<Centroid> sum(a.begin(), a.end());
  for (size_t j = 0; j < b.size(); ++j) {
    if (const auto i = PartnerOf(b, j, a, reach_ppm)) {
      sum[*i] = WeightedSum(a[*i], 1, b[j], 1);
    } else {
      sum.push_back(b[j]);
    }
  }
  std::ranges::stable_sort(sum, {}, &Centroid::mz);
  return sum;
}

}  // namespace unmix
