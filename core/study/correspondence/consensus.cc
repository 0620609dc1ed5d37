#include "core/study/correspondence/consensus.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <functional>
#include <iterator>
#include <map>
#include <utility>

#include "core/stats/quantile.h"
#include "core/study/correspondence/covariation.h"
#include "core/study/correspondence/families.h"

namespace unmix {
namespace {

// The runs' mean, by height: where a compound is faint says little against it.
// Noise does not come back, so the odds rise with the runs that show the peak,
// and fall with those in which noise had its chance.
double QualityOf(const FeatureGroup& group, size_t runs) {
  // Up to so many runs, one detection counts as it does in a run alone.
  constexpr double kRunsPerDetection = 6;
  // Under 1, since a flaw of the background does come back.
  constexpr double kExponent = 0.75;
  double sum = 0;
  double total = 0;
  for (const FeatureGroup::Member& one : group.members) {
    sum += one.feature->height * one.feature->quality;
    total += one.feature->height;
  }
  const double raised =
      sum *
      std::pow(static_cast<double>(group.members.size()) /
                   std::max(1.0, static_cast<double>(runs) / kRunsPerDetection),
               kExponent);
  return raised / (raised + total - sum);
}

class ConsensusFinder {
 public:
  explicit ConsensusFinder(const Correspondence& found)
      : groups_(found.groups),
        group_of_(found.group_of),
        rare_(found.rare),
        hosts_(groups_.size(), -1) {}

  void JoinIons() {
    for (int i = 0; i < std::ssize(groups_); ++i) ChooseHost(i);
    JoinCovaryingIons(groups_, hosts_);
  }

  Consensus Find() const {
    std::map<std::pair<double, int>, std::vector<int>> by_time;
    for (int i = 0; i < std::ssize(groups_); ++i) {
      const int root = RootOf(i);
      std::vector<int>& species = by_time[{groups_[root].seconds, root}];
      species.insert(i == root ? species.begin() : species.end(), i);
    }
    Consensus consensus;
    consensus.rare = rare_;
    consensus.detections.resize(group_of_.size());
    for (const auto& [key, species] : by_time) AddCompound(species, consensus);
    for (std::vector<Detection>& detections : consensus.detections)
      std::ranges::stable_sort(detections, {}, &Detection::own);
    return consensus;
  }

 private:
  using Member = FeatureGroup::Member;

  int MainGroupOf(const Member& one) const {
    return group_of_[one.run][one.feature->main];
  }

  int RootOf(int index) const {
    while (hosts_[index] >= 0) index = hosts_[index];
    return index;
  }

  void ChooseHost(int index) {
    std::map<int, int> votes;
    for (const Member& one : groups_[index].members) {
      if (const int host = MainGroupOf(one); host >= 0 && RootOf(host) != index)
        ++votes[host];
    }
    if (votes.empty()) return;
    const int host = std::ranges::max_element(votes, {}, [](const auto& vote) {
                       return vote.second;
                     })->first;
    size_t together = 0;
    size_t reversed = 0;
    std::vector<double> heights;
    std::vector<double> host_heights;
    groups_[index].ForEachSharedRun(groups_[host], [&](const Member& own,
                                                       const Member& other) {
      together += static_cast<size_t>(own.feature->main == other.feature->main);
      reversed += static_cast<size_t>(other.feature->main == own.index);
      heights.push_back(own.feature->height);
      host_heights.push_back(other.feature->height);
    });
    if (2 * together >= heights.size() && 2 * reversed <= together &&
        !AreIndependent(heights, host_heights))
      hosts_[index] = host;
  }

  IonSpecies SpeciesOf(const FeatureGroup& group,
                       const FeatureGroup& main) const {
    const Feature& pattern = *group.strongest;
    double own = 0;
    double mains = 0;
    group.ForEachSharedRun(main, [&](const Member& one, const Member& other) {
      own += one.feature->height;
      mains += other.feature->height;
    });
    const double height =
        mains > 0 ? main.strongest->height * own / mains : pattern.height;
    IonSpecies species = {pattern.charge,
                          {{.mz = group.mz,
                            .apex_seconds = main.seconds,
                            .fwhm_seconds = main.fwhm_seconds,
                            .height = height,
                            .signal_to_noise = pattern.signal_to_noise,
                            .quality = QualityOf(group, group_of_.size())}}};
    for (size_t i = 1; i < pattern.ions.size(); ++i) {
      ElutionPeak isotope = species.monoisotopic();
      isotope.mz += pattern.ions[i].mz - pattern.mz;
      isotope.height *= pattern.ions[i].intensity / pattern.height;
      species.isotopes.push_back(isotope);
    }
    return species;
  }

  void AddCompound(const std::vector<int>& species,
                   Consensus& consensus) const {
    // They propose the fragments. More would add little but their noise.
    constexpr size_t kLeadingRuns = 8;
    const FeatureGroup& main = groups_[species.front()];
    std::vector<Member> leading = main.members;
    std::ranges::stable_sort(leading, std::greater(), [](const Member& one) {
      return one.feature->height;
    });
    leading.resize(std::min(leading.size(), kLeadingRuns));
    const int index = static_cast<int>(consensus.compounds.size());
    StudyCompound& compound = consensus.compounds.emplace_back(
        StudyCompound{{}, -1, main.seconds, main.seconds});
    std::vector<double> apexes;
    for (const Member& one : main.members)
      apexes.push_back(one.feature->seconds);
    if (apexes.size() > 1) compound.scatter_seconds = MeanAndSdOf(apexes).sd;
    for (int s = 0; s < std::ssize(species); ++s) {
      const FeatureGroup& group = groups_[species[s]];
      const double height =
          compound.species.emplace_back(SpeciesOf(group, main))
              .monoisotopic()
              .height;
      for (const Member& one : group.members) {
        const Feature& feature = *one.feature;
        consensus.detections[one.run].push_back(
            {feature.compound, one.index - feature.main, index, s,
             static_cast<float>(feature.height / height),
             static_cast<float>(feature.signal_to_noise), feature.mz,
             std::ranges::count(leading, one.run, &Member::run) > 0});
        compound.earliest_seconds =
            std::min(compound.earliest_seconds, feature.seconds);
        compound.latest_seconds =
            std::max(compound.latest_seconds, feature.seconds);
        if (s > 0 && compound.adduct < 0 && MainGroupOf(one) == species.front())
          compound.adduct = feature.adduct;
      }
    }
  }

  const std::vector<FeatureGroup>& groups_;
  const std::vector<std::vector<int>>& group_of_;
  int64_t rare_;
  // By group, that of an ion whose adduct or fragment it is; or -1.
  std::vector<int> hosts_;
};

}  // namespace

IonGroup StudyCompound::AsGroup(Polarity polarity) const {
  return {species, adduct < 0 ? nullptr : &CommonAdducts(polarity)[adduct]};
}

Consensus FindConsensus(const Correspondence& correspondence) {
  ConsensusFinder finder(correspondence);
  finder.JoinIons();
  return finder.Find();
}

Consensus OneCompoundForEach(const Correspondence& correspondence) {
  return ConsensusFinder(correspondence).Find();
}

}  // namespace unmix
