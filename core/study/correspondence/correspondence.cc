#include "core/study/correspondence/correspondence.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <functional>
#include <iterator>
#include <map>
#include <utility>

#include "core/base/status_macros.h"
#include "core/stats/quantile.h"

namespace unmix {
namespace {

class FeatureGrouper {
 public:
  FeatureGrouper(std::span<const AlignedFeatures> runs,
                 const FeatureSimilarity& similarity)
      : runs_(runs), similarity_(similarity) {
    for (int run = 0; run < std::ssize(runs); ++run) {
      group_of_.emplace_back(runs[run].features.size(), -1);
      for (int i = 0; i < std::ssize(runs[run].features); ++i)
        sorted_.push_back({run, i, &runs[run].features[i]});
    }
    std::ranges::stable_sort(
        sorted_, {}, [&](const Member& one) { return KeyOf(*one.feature); });
  }

  absl::StatusOr<Correspondence> Group(const Context& context) {
    std::vector<Member> seeds = sorted_;
    std::ranges::stable_sort(seeds, std::greater(), [](const Member& one) {
      return one.feature->height;
    });
    for (const Member& seed : seeds) {
      if (group_of_[seed.run][seed.index] >= 0) continue;
      UNMIX_RETURN_IF_ERROR(context.CheckCancelled());
      Gather(seed);
    }
    for (FeatureGroup& group : groups_) {
      UNMIX_RETURN_IF_ERROR(context.CheckCancelled());
      while (!group.members.empty() && JoinDisplacedFeatures(group)) {
      }
    }
    Correspondence kept;
    for (FeatureGroup& group : groups_) {
      if (!similarity_.by_shape) DropIsotopesOf(group);
      if (group.members.empty() || !IsRare(group)) continue;
      group.members.clear();
      ++kept.rare;
    }
    for (const AlignedFeatures& run : runs_)
      kept.group_of.emplace_back(run.features.size(), -1);
    for (FeatureGroup& group : groups_) {
      for (const Member& one : group.members)
        kept.group_of[one.run][one.index] =
            static_cast<int>(kept.groups.size());
      if (!group.members.empty()) kept.groups.push_back(std::move(group));
    }
    return kept;
  }

 private:
  using Member = FeatureGroup::Member;

  // How far a compound may lie from where the other runs have it. Farther off,
  // the two peaks would hardly overlap, and are more likely isomers.
  static constexpr double kMaxDriftWidths = 2;

  double KeyOf(const Feature& feature) const {
    return similarity_.by_shape ? feature.seconds : feature.mz;
  }
  double MaxDriftOf(const Feature& feature) const {
    return kMaxDriftWidths *
           std::max(feature.fwhm_seconds, similarity_.fwhm_seconds);
  }

  std::span<const Member> Around(double key, double reach) const {
    const auto key_of = [&](const Member& one) { return KeyOf(*one.feature); };
    return {std::ranges::lower_bound(sorted_, key - reach, {}, key_of),
            std::ranges::upper_bound(sorted_, key + reach, {}, key_of)};
  }

  // Among them are all that can be the same.
  std::span<const Member> Around(const Feature& feature) const {
    return Around(KeyOf(feature), similarity_.by_shape
                                      ? MaxDriftOf(feature)
                                      : similarity_.tolerance.DaAt(feature.mz));
  }

  // Null unless `one` is the strongest of its group, and that is still there.
  FeatureGroup* GroupLedBy(const Member& one) {
    FeatureGroup& group = groups_[group_of_[one.run][one.index]];
    return group.strongest == one.feature && !group.members.empty() ? &group
                                                                    : nullptr;
  }

  void SetMeans(FeatureGroup& group) const {
    std::vector<double> masses;
    std::vector<double> widths;
    for (const Member& one : group.members) {
      masses.push_back(one.feature->mz);
      widths.push_back(one.feature->fwhm_seconds);
    }
    const double median = group.mz = Median(std::move(masses));
    group.fwhm_seconds = Median(std::move(widths));
    double total = 0;
    double total_at_mass = 0;
    for (const Member& one : group.members) {
      const double weight = std::sqrt(one.feature->height);
      total += weight;
      group.seconds += (one.feature->seconds - group.seconds) * weight / total;
      if (std::abs(one.feature->mz - median) >
          similarity_.tolerance.DaAt(median))
        continue;
      total_at_mass += weight;
      group.mz += (one.feature->mz - group.mz) * weight / total_at_mass;
    }
    if (similarity_.by_shape) group.mz = group.strongest->mz;
  }

  // Isomers drift together. So if the seed has one beside it, a run's two peaks
  // at the same spacing are these two, even where the first lies nearer to the
  // second's time. Gives the free feature of each such run, by run.
  std::map<int, int> InSamePlaceAmongIsomers(const Member& seed) const {
    // In widths: how far apart the two may be, and how well that must agree.
    constexpr double kMaxSpacing = 4;
    constexpr double kMaxSpacingError = 0.4;
    // Of the seed's height. Lesser peaks may be noise.
    constexpr double kMinShare = 0.05;
    const Feature& first = *seed.feature;
    std::map<int, std::vector<const Member*>> near;
    for (const Member& one : Around(first)) {
      if (std::abs(one.feature->seconds - first.seconds) <
          kMaxSpacing * first.fwhm_seconds + MaxDriftOf(first))
        near[one.run].push_back(&one);
    }
    const Feature* isomer = nullptr;
    for (const Member* one : near[seed.run]) {
      if (one->feature != &first &&
          std::abs(one->feature->seconds - first.seconds) <
              kMaxSpacing * first.fwhm_seconds &&
          one->feature->height >
              (isomer == nullptr ? kMinShare * first.height : isomer->height))
        isomer = one->feature;
    }
    std::map<int, int> found;
    if (isomer == nullptr) return found;
    for (const auto& [run, features] : near) {
      double highest = 0;
      for (const Member* one : features) {
        const Feature& feature = *one->feature;
        const double drift = feature.seconds - first.seconds;
        const auto is_its_isomer = [&](const Member* other) {
          return other != one &&
                 std::abs(other->feature->seconds - isomer->seconds - drift) <
                     kMaxSpacingError * first.fwhm_seconds &&
                 (other->feature->height > feature.height) ==
                     (isomer->height > first.height);
        };
        if (group_of_[run][one->index] >= 0 || feature.height <= highest ||
            std::abs(drift) >= MaxDriftOf(first) ||
            similarity_(first, feature) <= 0 ||
            std::ranges::none_of(features, is_its_isomer))
          continue;
        highest = feature.height;
        found[run] = one->index;
      }
    }
    return found;
  }

  // Makes a group of the seed and of each other run's best free feature.
  void Gather(const Member& seed) {
    // Above any score, so that the seed is its own run's choice.
    constexpr int kSeedScore = 2;
    // Apexes so near are within each other's tops. That of an overloaded peak
    // moves with its width, which counts up to a multiple of the seed's.
    constexpr double kReachWidths = 0.6;
    constexpr int kMaxWidthRatio = 2;
    // Badly aligned runs get more: so much of their scatter around the warps.
    constexpr int kReachSigmas = 3;
    // The share of its score that a feature loses at the end of the reach.
    // Isomers have one mass, so time must decide; spectra mostly decide by
    // themselves.
    constexpr double kTimeWeightByMass = 0.9;
    constexpr double kTimeWeightByShape = 0.2;
    const Feature& first = *seed.feature;
    std::map<int, std::pair<double, int>> best = {
        {seed.run, {kSeedScore, seed.index}}};
    for (const Member& one : Around(first)) {
      if (group_of_[one.run][one.index] >= 0) continue;
      const double reach = std::max(
          kReachWidths * std::clamp(one.feature->fwhm_seconds,
                                    first.fwhm_seconds,
                                    kMaxWidthRatio * first.fwhm_seconds),
          std::min(kReachSigmas * std::hypot(runs_[seed.run].scatter_seconds,
                                             runs_[one.run].scatter_seconds),
                   MaxDriftOf(first) / 2));
      const double gap = std::abs(one.feature->seconds - first.seconds) / reach;
      if (gap >= 1) continue;
      const double score =
          similarity_(first, *one.feature) *
          (1 - (similarity_.by_shape ? kTimeWeightByShape : kTimeWeightByMass) *
                   gap);
      if (score > 0)
        best[one.run] = std::max(best[one.run], std::pair(score, one.index));
    }
    if (!similarity_.by_shape) {
      for (const auto& [run, index] : InSamePlaceAmongIsomers(seed))
        best.try_emplace(run, 0, index);
    }
    FeatureGroup& group = groups_.emplace_back();
    group.strongest = &first;
    for (const auto& [run, choice] : best) {
      group.members.push_back(
          {run, choice.second, &runs_[run].features[choice.second]});
      group_of_[run][choice.second] = static_cast<int>(groups_.size()) - 1;
    }
    SetMeans(group);
  }

  // Whether `other` lies where a compound may have drifted to by itself, as
  // with the salt in a sample.
  bool HasDriftedTo(const FeatureGroup& group,
                    const FeatureGroup& other) const {
    // Of the group's lowest feature. A lesser peak nearby is more likely noise
    // than the compound.
    constexpr double kMinShare = 0.1;
    const auto is_near = [&](const Member& one) {
      return std::abs(other.seconds - one.feature->seconds) <
             MaxDriftOf(*group.strongest);
    };
    const auto is_no_taller = [&](const Member& one) {
      return kMinShare * one.feature->height <= other.strongest->height;
    };
    return similarity_(*group.strongest, *other.strongest) > 0 &&
           std::ranges::any_of(group.members, is_near) &&
           std::ranges::any_of(group.members, is_no_taller);
  }

  // Whether the group may be `other` in runs where it is so tall that the
  // detector or a full trap has moved its mass.
  bool HasShiftedFrom(const FeatureGroup& group,
                      const FeatureGroup& other) const {
    // A like height would have moved the other's mass too.
    constexpr double kMinHeightRatio = 2;
    return !similarity_.by_shape &&
           std::abs(other.seconds - group.seconds) < group.fwhm_seconds / 2 &&
           group.strongest->height > kMinHeightRatio * other.strongest->height;
  }

  // Joins the groups of one compound at other times or masses. Unlike isomers,
  // those are never in one run. Returns whether there were any.
  bool JoinDisplacedFeatures(FeatureGroup& group) {
    // How far saturation moves a mass. Unit resolution allows for that already.
    constexpr double kMaxShiftPpm = 30;
    const Feature& seed = *group.strongest;
    std::vector<FeatureGroup*> near;
    for (const Member& one :
         similarity_.by_shape
             ? Around(seed)
             : Around(seed.mz, std::max(PpmToDa(kMaxShiftPpm, seed.mz),
                                        similarity_.tolerance.DaAt(seed.mz)))) {
      if (FeatureGroup* other = GroupLedBy(one);
          other != nullptr && other > &group)
        near.push_back(other);
    }
    std::ranges::sort(near);
    bool joined = false;
    for (FeatureGroup* other : near) {
      if (!HasDriftedTo(group, *other) && !HasShiftedFrom(group, *other))
        continue;
      bool meet = false;
      group.ForEachSharedRun(
          *other, [&](const Member&, const Member&) { meet = true; });
      if (meet) continue;
      std::ranges::move(std::exchange(other->members, {}),
                        std::back_inserter(group.members));
      std::ranges::sort(group.members, {}, &Member::run);
      SetMeans(group);
      joined = true;
    }
    return joined;
  }

  // Each run has some noise that passes for a peak, and a large study would
  // gather it all.
  bool IsRare(const FeatureGroup& group) const {
    // Noise seldom recurs at one mass and time, so one run in ten will do. In a
    // study of up to ten runs, nothing is rare.
    constexpr size_t kRunsPerDetection = 10;
    // Four times what a peak must reach. A feature so high is kept, since a
    // compound may be in one sample only.
    constexpr double kStrongOverFloor = 20;
    return group.members.size() * kRunsPerDetection < runs_.size() &&
           std::ranges::none_of(group.members, [&](const Member& one) {
             return one.feature->is_target ||
                    one.feature->height >=
                        kStrongOverFloor * runs_[one.run].floor;
           });
  }

  // A noisy isotope can fail to join its ion in some runs, and is a feature of
  // its own there.
  void DropIsotopesOf(const FeatureGroup& light) {
    // Over the isotope's expected height. It leaves room for noise, and a
    // higher feature is mostly another compound's.
    constexpr double kMaxExcess = 2;
    const Feature& pattern = *light.strongest;
    for (size_t i = 1; i < pattern.ions.size(); ++i) {
      const Centroid& isotope = pattern.ions[i];
      for (const Member& one :
           Around(isotope.mz, similarity_.tolerance.DaAt(isotope.mz))) {
        FeatureGroup* heavy = GroupLedBy(one);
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
  FeatureSimilarity similarity_;
  // All features, by KeyOf().
  std::vector<Member> sorted_;
  // As they were gathered. One that has been dropped since has no members.
  std::vector<FeatureGroup> groups_;
  std::vector<std::vector<int>> group_of_;
};

}  // namespace

absl::StatusOr<Correspondence> FindCorrespondence(
    std::span<const AlignedFeatures> runs, const FeatureSimilarity& similarity,
    const Context& context) {
  return FeatureGrouper(runs, similarity).Group(context);
}

}  // namespace unmix
