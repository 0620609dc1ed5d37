#include "core/study/correspondence/correspondence.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <utility>

#include "core/base/status_macros.h"

namespace unmix {
namespace {

class FeatureClusterer {
 public:
  FeatureClusterer(std::span<const AlignedFeatures> runs,
                   const FeatureSimilarity& likeness)
      : runs_(runs), likeness_(likeness) {
    for (int run = 0; run < std::ssize(runs); ++run) {
      cluster_of_.emplace_back(runs[run].features.size(), -1);
      for (int i = 0; i < std::ssize(runs[run].features); ++i)
        sorted_.push_back({run, i, &runs[run].features[i]});
    }
    std::ranges::stable_sort(
        sorted_, {}, [&](const Member& one) { return KeyOf(*one.feature); });
  }

  absl::StatusOr<Correspondence> Cluster(const Context& context) {
    std::vector<Member> seeds = sorted_;
    std::ranges::stable_sort(seeds, std::greater(), [](const Member& one) {
      return one.feature->height;
    });
    for (const Member& seed : seeds) {
      if (cluster_of_[seed.run][seed.index] >= 0) continue;
      UNMIX_RETURN_IF_ERROR(context.CheckCancelled());
      Gather(seed);
    }
    for (FeatureGroup& cluster : clusters_) {
      UNMIX_RETURN_IF_ERROR(context.CheckCancelled());
      if (!cluster.members.empty()) JoinDriftedFeatures(cluster);
    }
    Correspondence kept;
    for (FeatureGroup& cluster : clusters_) {
      if (!likeness_.by_shape) DropIsotopesOf(cluster);
      if (cluster.members.empty() || !IsRare(cluster)) continue;
      cluster.members.clear();
      ++kept.rare;
    }
    for (const AlignedFeatures& run : runs_)
      kept.cluster_of.emplace_back(run.features.size(), -1);
    for (FeatureGroup& cluster : clusters_) {
      for (const Member& one : cluster.members)
        kept.cluster_of[one.run][one.index] =
            static_cast<int>(kept.clusters.size());
      if (!cluster.members.empty()) kept.clusters.push_back(std::move(cluster));
    }
    return kept;
  }

 private:
  using Member = FeatureGroup::Member;

  // In peak widths, how far a compound may lie from where the others say.
  static constexpr double kMaxDriftWidths = 2;

  double KeyOf(const Feature& feature) const {
    return likeness_.by_shape ? feature.seconds : feature.mz;
  }
  double MaxDriftOf(const Feature& feature) const {
    return kMaxDriftWidths *
           std::max(feature.fwhm_seconds, likeness_.fwhm_seconds);
  }

  std::span<const Member> Around(double key, double reach) const {
    const auto key_of = [&](const Member& one) { return KeyOf(*one.feature); };
    return {std::ranges::lower_bound(sorted_, key - reach, {}, key_of),
            std::ranges::upper_bound(sorted_, key + reach, {}, key_of)};
  }

  // Among them are all that can be the same.
  std::span<const Member> Around(const Feature& feature) const {
    return Around(KeyOf(feature), likeness_.by_shape
                                      ? MaxDriftOf(feature)
                                      : likeness_.tolerance.DaAt(feature.mz));
  }

  // Null unless `one` is the strongest of its cluster, and that is still there.
  FeatureGroup* ClusterLedBy(const Member& one) {
    FeatureGroup& cluster = clusters_[cluster_of_[one.run][one.index]];
    return cluster.strongest == one.feature && !cluster.members.empty()
               ? &cluster
               : nullptr;
  }

  void SetMeans(FeatureGroup& cluster) const {
    double total = 0;
    for (const Member& one : cluster.members) {
      const double weight = std::sqrt(one.feature->height);
      total += weight;
      cluster.mz += (one.feature->mz - cluster.mz) * weight / total;
      cluster.seconds +=
          (one.feature->seconds - cluster.seconds) * weight / total;
    }
    if (likeness_.by_shape) cluster.mz = cluster.strongest->mz;
  }

  // Makes a cluster of the seed and of each other run's best free feature.
  void Gather(const Member& seed) {
    const Feature& first = *seed.feature;
    std::map<int, std::pair<double, int>> best = {{seed.run, {2, seed.index}}};
    for (const Member& one : Around(first)) {
      if (cluster_of_[one.run][one.index] >= 0) continue;
      // The apex of an overloaded peak moves with its width.
      const double reach =
          std::max(0.6 * std::clamp(one.feature->fwhm_seconds,
                                    first.fwhm_seconds, 2 * first.fwhm_seconds),
                   std::min(3 * std::hypot(runs_[seed.run].scatter_seconds,
                                           runs_[one.run].scatter_seconds),
                            MaxDriftOf(first) / 2));
      const double gap = std::abs(one.feature->seconds - first.seconds) / reach;
      if (gap >= 1) continue;
      const double score = likeness_(first, *one.feature) *
                           (1 - (likeness_.by_shape ? 0.2 : 0.9) * gap);
      if (score > 0)
        best[one.run] = std::max(best[one.run], std::pair(score, one.index));
    }
    FeatureGroup& cluster = clusters_.emplace_back();
    cluster.strongest = &first;
    for (const auto& [run, choice] : best) {
      cluster.members.push_back(
          {run, choice.second, &runs_[run].features[choice.second]});
      cluster_of_[run][choice.second] = static_cast<int>(clusters_.size()) - 1;
    }
    SetMeans(cluster);
  }

  // Some compounds drift on their own, as with the salt in a sample. Unlike
  // isomers, the pieces are never in one run.
  void JoinDriftedFeatures(FeatureGroup& cluster) {
    // A lesser peak nearby is more likely noise than the compound.
    constexpr double kMinShare = 0.1;
    const auto height_of = [](const Member& one) {
      return one.feature->height;
    };
    std::vector<FeatureGroup*> near;
    for (const Member& one : Around(*cluster.strongest)) {
      FeatureGroup* other = ClusterLedBy(one);
      if (other > &cluster &&
          std::abs(other->seconds - cluster.seconds) <
              MaxDriftOf(*cluster.strongest) &&
          likeness_(*cluster.strongest, *one.feature) > 0)
        near.push_back(other);
    }
    std::ranges::sort(near);
    for (FeatureGroup* other : near) {
      bool meet = false;
      cluster.ForEachSharedRun(
          *other, [&](const Member&, const Member&) { meet = true; });
      if (meet || other->strongest->height <
                      kMinShare * height_of(std::ranges::min(cluster.members,
                                                             {}, height_of)))
        continue;
      std::ranges::move(std::exchange(other->members, {}),
                        std::back_inserter(cluster.members));
      std::ranges::sort(cluster.members, {}, &Member::run);
      SetMeans(cluster);
    }
  }

  // Each run has some noise that passes for a peak, and a large study would
  // gather it all.
  bool IsRare(const FeatureGroup& cluster) const {
    constexpr size_t kRunsPerSighting = 10;
    constexpr double kStrongOverFloor = 20;
    return cluster.members.size() * kRunsPerSighting < runs_.size() &&
           std::ranges::none_of(cluster.members, [&](const Member& one) {
             return one.feature->height >=
                    kStrongOverFloor * runs_[one.run].floor;
           });
  }

  // A noisy isotope can fail to join its ion in some runs, and is a feature of
  // its own there.
  void DropIsotopesOf(const FeatureGroup& light) {
    constexpr double kMaxExcess = 2;
    const Feature& pattern = *light.strongest;
    for (size_t i = 1; i < pattern.ions.size(); ++i) {
      const Centroid& isotope = pattern.ions[i];
      for (const Member& one :
           Around(isotope.mz, likeness_.tolerance.DaAt(isotope.mz))) {
        FeatureGroup* heavy = ClusterLedBy(one);
        if (heavy == nullptr || heavy == &light ||
            std::abs(heavy->seconds - light.seconds) > pattern.fwhm_seconds / 2)
          continue;
        size_t explained = 0;
        heavy->ForEachSharedRun(
            light, [&](const Member& own, const Member& other) {
              explained += static_cast<size_t>(
                  own.feature->height < kMaxExcess * other.feature->height *
                                            isotope.intensity / pattern.height);
            });
        if (2 * explained > heavy->members.size()) heavy->members.clear();
      }
    }
  }

  std::span<const AlignedFeatures> runs_;
  FeatureSimilarity likeness_;
  // All features, by KeyOf().
  std::vector<Member> sorted_;
  // As they were gathered. One that has been dropped since has no members.
  std::vector<FeatureGroup> clusters_;
  std::vector<std::vector<int>> cluster_of_;
};

}  // namespace

absl::StatusOr<Correspondence> FindCorrespondence(
    std::span<const AlignedFeatures> runs, const FeatureSimilarity& likeness,
    const Context& context) {
  return FeatureClusterer(runs, likeness).Cluster(context);
}

}  // namespace unmix
