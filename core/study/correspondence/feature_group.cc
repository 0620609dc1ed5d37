#include "core/study/correspondence/feature_group.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/stats/quantile.h"

namespace unmix {
namespace {

// Each run has some noise that passes for a peak, and a large study would
// gather it all.
bool IsRare(const FeatureGroup& group, std::span<const AlignedFeatures> runs) {
  // Noise seldom recurs at one mass and time, so one run in ten will do. In a
  // study of up to ten runs, nothing is rare.
  constexpr size_t kRunsPerDetection = 10;
  // Four times what a peak must reach. A feature so high is kept, since a
  // compound may be in one sample only.
  constexpr double kStrongOverFloor = 20;
  return group.members.size() * kRunsPerDetection < runs.size() &&
         std::ranges::none_of(
             group.members, [&](const FeatureGroup::Member& one) {
               return one.feature->is_target ||
                      one.feature->height >=
                          kStrongOverFloor * runs[one.run].floor;
             });
}

}  // namespace

void FeatureGroup::SetMeans(const MassTolerance& tolerance) {
  std::vector<double> masses;
  std::vector<double> widths;
  for (const Member& one : members) {
    masses.push_back(one.feature->mz);
    widths.push_back(one.feature->fwhm_seconds);
  }
  const double median = mz = Median(std::move(masses));
  fwhm_seconds = Median(std::move(widths));
  double total = 0;
  double total_at_mass = 0;
  for (const Member& one : members) {
    const double weight = std::sqrt(one.feature->height);
    total += weight;
    seconds += (one.feature->seconds - seconds) * weight / total;
    if (std::abs(one.feature->mz - median) > tolerance.DaAt(median)) continue;
    total_at_mass += weight;
    mz += (one.feature->mz - mz) * weight / total_at_mass;
  }
}

Correspondence Correspondence::Of(std::vector<FeatureGroup> groups,
                                  std::span<const AlignedFeatures> runs) {
  Correspondence kept;
  for (const AlignedFeatures& run : runs)
    kept.group_of.emplace_back(run.features.size(), -1);
  for (FeatureGroup& group : groups) {
    if (group.members.empty()) continue;
    if (IsRare(group, runs)) {
      ++kept.rare;
      continue;
    }
    for (const FeatureGroup::Member& one : group.members)
      kept.group_of[one.run][one.index] = static_cast<int>(kept.groups.size());
    kept.groups.push_back(std::move(group));
  }
  return kept;
}

}  // namespace unmix
