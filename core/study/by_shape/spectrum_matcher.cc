#include "core/study/by_shape/spectrum_matcher.h"

#include <algorithm>
#include <cmath>
#include <functional>
#include <map>
#include <utility>

#include "core/base/status_macros.h"

namespace unmix {
namespace {

using Member = FeatureGroup::Member;

// The cosine of the roots of the intensities.
double SimilarityOfSpectra(const Feature& a, const Feature& b,
                           const MassTolerance& tolerance) {
  // Lenient, since a faint or mixed spectrum must still find its compound. Time
  // has a say too.
  constexpr double kMinCosine = 0.65;
  double cross = 0;
  for (const Centroid& ion : a.spectrum)
    cross += std::sqrt(
        double{ion.intensity} *
        TallestNear(b.spectrum, ion.mz, tolerance.DaAt(ion.mz)).intensity);
  const double cosine = cross / std::sqrt(TotalIntensity(a.spectrum) *
                                          TotalIntensity(b.spectrum));
  return cosine >= kMinCosine ? std::min(cosine, 1.0) : 0;
}

class SpectrumGrouper {
 public:
  SpectrumGrouper(std::span<const AlignedFeatures> runs,
                  const FeatureScales& scales)
      : runs_(runs), scales_(scales) {
    for (int run = 0; run < std::ssize(runs); ++run) {
      taken_.emplace_back(runs[run].features.size());
      for (int i = 0; i < std::ssize(runs[run].features); ++i)
        by_time_.push_back({run, i, &runs[run].features[i]});
    }
    std::ranges::stable_sort(by_time_, {}, SecondsOf);
  }

  absl::StatusOr<Correspondence> Group(const Context& context) {
    std::vector<Member> seeds = by_time_;
    // A doubtful one may be a piece of the credible one beside it.
    std::ranges::stable_sort(seeds, std::greater(), [](const Member& one) {
      return std::pair(one.feature->quality >= kCredibleQuality,
                       one.feature->height);
    });
    for (const Member& seed : seeds) {
      if (taken_[seed.run][seed.index]) continue;
      UNMIX_RETURN_IF_ERROR(context.CheckCancelled());
      Place(Gather(seed));
    }
    return Correspondence::Of(std::move(groups_), runs_);
  }

 private:
  // How far a compound may lie from where the other runs have it. Farther off,
  // the two peaks would hardly overlap, and are more likely isomers.
  static constexpr double kMaxDriftWidths = 2;

  static double SecondsOf(const Member& one) { return one.feature->seconds; }

  double WidthOf(const Feature& feature) const {
    return std::max(feature.fwhm_seconds, scales_.fwhm_seconds);
  }

  // The seed, and each other run's best free feature.
  FeatureGroup Gather(const Member& seed) {
    // Apexes so near are within each other's tops. That of an overloaded peak
    // moves with its width.
    constexpr double kReachWidths = 0.6;
    // Badly aligned runs get more: so much of their scatter around the warps.
    constexpr int kReachSigmas = 3;
    // The share of its score that a feature loses at the end of the reach.
    // Spectra mostly decide by themselves.
    constexpr double kTimeWeight = 0.2;
    const Feature& first = *seed.feature;
    const double far = kMaxDriftWidths * WidthOf(first);
    std::map<int, std::pair<double, Member>> best;
    for (auto at = std::ranges::lower_bound(by_time_, first.seconds - far, {},
                                            SecondsOf);
         at != by_time_.end() && SecondsOf(*at) < first.seconds + far; ++at) {
      if (at->run == seed.run || taken_[at->run][at->index]) continue;
      const double reach = std::max(
          kReachWidths * std::max(WidthOf(first), WidthOf(*at->feature)),
          std::min(kReachSigmas * std::hypot(runs_[seed.run].scatter_seconds,
                                             runs_[at->run].scatter_seconds),
                   far / 2));
      const double gap = std::abs(SecondsOf(*at) - first.seconds) / reach;
      const double score = gap < 1 ? SimilarityOfSpectra(first, *at->feature,
                                                         scales_.tolerance) *
                                         (1 - kTimeWeight * gap)
                                   : 0;
      if (score > 0 && score > best[at->run].first)
        best[at->run] = {score, *at};
    }
    best[seed.run].second = seed;
    FeatureGroup group;
    group.strongest = &first;
    for (const auto& [run, choice] : best) {
      group.members.push_back(choice.second);
      taken_[run][choice.second.index] = true;
      if (choice.second.feature->height > group.strongest->height)
        group.strongest = choice.second.feature;
    }
    return group;
  }

  // As a compound of its own, unless an earlier group is the same one in other
  // runs, where it has drifted. Unlike isomers, those are never in one run.
  void Place(FeatureGroup group) {
    // Of that group's lowest feature. A lesser peak nearby is more likely
    // noise.
    constexpr double kMinShare = 0.1;
    SetMeans(group);
    const double far = kMaxDriftWidths * WidthOf(*group.strongest);
    for (auto at = placed_.lower_bound(group.seconds - far);
         at != placed_.end() && at->first < group.seconds + far; ++at) {
      FeatureGroup& earlier = groups_[at->second];
      bool meet = false;
      earlier.ForEachSharedRun(
          group, [&](const Member&, const Member&) { meet = true; });
      if (meet ||
          SimilarityOfSpectra(*earlier.strongest, *group.strongest,
                              scales_.tolerance) == 0 ||
          std::ranges::all_of(earlier.members, [&](const Member& one) {
            return kMinShare * one.feature->height > group.strongest->height;
          }))
        continue;
      earlier.members.insert(earlier.members.end(), group.members.begin(),
                             group.members.end());
      std::ranges::sort(earlier.members, {}, &Member::run);
      SetMeans(earlier);
      return;
    }
    placed_.emplace(group.seconds, groups_.size());
    groups_.push_back(std::move(group));
  }

  void SetMeans(FeatureGroup& group) const {
    group.SetMeans(scales_.tolerance);
    // The base peak need not be the same ion in all runs.
    group.mz = group.strongest->mz;
  }

  std::span<const AlignedFeatures> runs_;
  FeatureScales scales_;
  std::vector<Member> by_time_;
  // By run, then by feature.
  std::vector<std::vector<bool>> taken_;
  std::vector<FeatureGroup> groups_;
  // Their indices, by the time that each first had.
  std::multimap<double, size_t> placed_;
};

absl::StatusOr<Consensus> FindCompoundsOfSpectra(
    std::span<const AlignedFeatures> runs, const FeatureScales& scales,
    const Context& context) {
  UNMIX_ASSIGN_OR_RETURN(const Correspondence correspondence,
                         SpectrumGrouper(runs, scales).Group(context));
  return OneCompoundForEach(correspondence);
}

}  // namespace

const FeatureMatcher kMatcherOfSpectra = {SimilarityOfSpectra,
                                          FindCompoundsOfSpectra};

}  // namespace unmix
