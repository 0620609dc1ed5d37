#include "core/study/correspondence/correspondence.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <functional>
#include <iterator>
#include <map>
#include <utility>

#include "core/base/status_macros.h"

namespace unmix {
namespace {

class FeatureGrouper {
 public:
  FeatureGrouper(std::span<const AlignedFeatures> runs,
                 const FeatureScales& scales)
      : runs_(runs), scales_(scales) {
    for (int run = 0; run < std::ssize(runs); ++run) {
      group_of_.emplace_back(runs[run].features.size(), -1);
      for (int i = 0; i < std::ssize(runs[run].features); ++i)
        sorted_.push_back({run, i, &runs[run].features[i]});
    }
    std::ranges::stable_sort(sorted_, {},
                             [](const Member& one) { return one.feature->mz; });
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
    for (const FeatureGroup& group : groups_) DropIsotopesOf(group);
    return Correspondence::Of(std::move(groups_), runs_);
  }

 private:
  using Member = FeatureGroup::Member;

  // How far a compound may lie from where the other runs have it. Farther off,
  // the two peaks would hardly overlap, and are more likely isomers.
  static constexpr double kMaxDriftWidths = 2;

  double Similarity(const Feature& a, const Feature& b) const {
    return SimilarityOfMasses(a, b, scales_.tolerance);
  }

  double MaxDriftOf(const Feature& feature) const {
    return kMaxDriftWidths *
           std::max(feature.fwhm_seconds, scales_.fwhm_seconds);
  }

  std::span<const Member> Around(double mz, double reach) const {
    const auto mz_of = [](const Member& one) { return one.feature->mz; };
    return {std::ranges::lower_bound(sorted_, mz - reach, {}, mz_of),
            std::ranges::upper_bound(sorted_, mz + reach, {}, mz_of)};
  }

  // Among them are all that can be the same.
  std::span<const Member> Around(const Feature& feature) const {
    return Around(feature.mz, scales_.tolerance.DaAt(feature.mz));
  }

  // Null unless `one` is the strongest of its group, and that is still there.
  FeatureGroup* GroupLedBy(const Member& one) {
    FeatureGroup& group = groups_[group_of_[one.run][one.index]];
    return group.strongest == one.feature && !group.members.empty() ? &group
                                                                    : nullptr;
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
            Similarity(first, feature) <= 0 ||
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
    // Isomers have one mass, so time must decide.
    constexpr double kTimeWeight = 0.9;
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
          Similarity(first, *one.feature) * (1 - kTimeWeight * gap);
      if (score > 0)
        best[one.run] = std::max(best[one.run], std::pair(score, one.index));
    }
    for (const auto& [run, index] : InSamePlaceAmongIsomers(seed))
      best.try_emplace(run, 0, index);
    FeatureGroup& group = groups_.emplace_back();
    group.strongest = &first;
    for (const auto& [run, choice] : best) {
      group.members.push_back(
          {run, choice.second, &runs_[run].features[choice.second]});
      group_of_[run][choice.second] = static_cast<int>(groups_.size()) - 1;
    }
    group.SetMeans(scales_.tolerance);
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
    return Similarity(*group.strongest, *other.strongest) > 0 &&
           std::ranges::any_of(group.members, is_near) &&
           std::ranges::any_of(group.members, is_no_taller);
  }

  // Whether the group may be `other` in runs where it is so tall that the
  // detector or a full trap has moved its mass.
  bool HasShiftedFrom(const FeatureGroup& group,
                      const FeatureGroup& other) const {
    // A like height would have moved the other's mass too.
    constexpr double kMinHeightRatio = 2;
    return std::abs(other.seconds - group.seconds) < group.fwhm_seconds / 2 &&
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
         Around(seed.mz, std::max(PpmToDa(kMaxShiftPpm, seed.mz),
                                  scales_.tolerance.DaAt(seed.mz)))) {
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
      group.SetMeans(scales_.tolerance);
      joined = true;
    }
    return joined;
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
           Around(isotope.mz, scales_.tolerance.DaAt(isotope.mz))) {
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
  FeatureScales scales_;
  // All features, by m/z.
  std::vector<Member> sorted_;
  // As they were gathered. One that has been dropped since has no members.
  std::vector<FeatureGroup> groups_;
  std::vector<std::vector<int>> group_of_;
};

}  // namespace

absl::StatusOr<Correspondence> FindCorrespondence(
    std::span<const AlignedFeatures> runs, const FeatureScales& scales,
    const Context& context) {
  return FeatureGrouper(runs, scales).Group(context);
}

}  // namespace unmix
