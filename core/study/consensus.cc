#include "core/study/consensus.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>
#include <utility>

#include "core/base/status_macros.h"
#include "core/nmf/twins.h"

namespace unmix {
namespace {

struct FeatureInRun {
  int run = 0;
  int index = 0;
};

// One feature of the study, as the runs have it.
struct FeatureCluster {
  // In order of run.
  std::vector<FeatureInRun> members;
  const Feature* strongest = nullptr;
  double mz = 0;
  double seconds = 0;
  bool kept = true;
  // The cluster of its compound's main ion, if that is another.
  int host = -1;
};

class ConsensusFinder {
 public:
  ConsensusFinder(std::span<const AlignedFeatures> runs,
                  const FeatureLikeness& likeness)
      : runs_(runs), likeness_(likeness) {
    for (int run = 0; run < std::ssize(runs); ++run) {
      cluster_of_.emplace_back(runs[run].features.size(), -1);
      for (int i = 0; i < std::ssize(runs[run].features); ++i)
        sorted_.push_back({run, i});
      widest_scatter_ = std::max(widest_scatter_, runs[run].scatter_seconds);
    }
    std::ranges::stable_sort(sorted_, {},
                             [&](FeatureInRun one) { return KeyOf(Get(one)); });
  }

  absl::StatusOr<Consensus> Find(const Context& context) {
    std::vector<FeatureInRun> seeds = sorted_;
    std::ranges::stable_sort(seeds, std::greater(),
                             [&](FeatureInRun one) { return Get(one).height; });
    Consensus consensus;
    for (const FeatureInRun seed : seeds) {
      if (cluster_of_[seed.run][seed.index] >= 0) continue;
      UNMIX_RETURN_IF_ERROR(context.CheckCancelled());
      Gather(seed);
      clusters_.back().kept = !IsRare(clusters_.back());
      consensus.rare_features += static_cast<int64_t>(!clusters_.back().kept);
    }
    if (!likeness_.by_shape) DropIsotopes();
    for (int i = 0; i < std::ssize(clusters_); ++i) ChooseHost(i);
    // The clusters are by falling height, and so are the species after the
    // first.
    std::map<std::pair<double, int>, std::vector<int>> by_time;
    for (int i = 0; i < std::ssize(clusters_); ++i) {
      if (!clusters_[i].kept) continue;
      const int root = RootOf(i);
      std::vector<int>& species = by_time[{clusters_[root].seconds, root}];
      species.insert(i == root ? species.begin() : species.end(), i);
    }
    consensus.sightings.resize(runs_.size());
    for (const auto& [key, species] : by_time) AddCompound(species, consensus);
    for (std::vector<Sighting>& sightings : consensus.sightings)
      std::ranges::stable_sort(sightings, {}, &Sighting::own);
    return consensus;
  }

 private:
  const Feature& Get(FeatureInRun one) const {
    return runs_[one.run].features[one.index];
  }
  double KeyOf(const Feature& feature) const {
    return likeness_.by_shape ? feature.seconds : feature.mz;
  }

  // How far apart two runs may have one apex. That of an overloaded peak moves
  // with its width.
  double ReachOf(double fwhm_seconds, double scatter_seconds) const {
    return std::clamp(4 * scatter_seconds, 0.6 * fwhm_seconds,
                      1.5 * std::max(fwhm_seconds, likeness_.fwhm_seconds));
  }

  std::span<const FeatureInRun> Around(double key, double reach) const {
    const auto key_of = [&](FeatureInRun one) { return KeyOf(Get(one)); };
    return {std::ranges::lower_bound(sorted_, key - reach, {}, key_of),
            std::ranges::upper_bound(sorted_, key + reach, {}, key_of)};
  }

  // Makes a cluster of the seed and of each other run's best free feature.
  void Gather(FeatureInRun seed) {
    const Feature& first = Get(seed);
    std::map<int, std::pair<double, int>> best = {{seed.run, {2, seed.index}}};
    for (const FeatureInRun one :
         Around(KeyOf(first),
                likeness_.by_shape
                    ? ReachOf(2 * first.fwhm_seconds, 2 * widest_scatter_)
                    : PpmToDa(likeness_.tolerance_ppm, first.mz))) {
      if (cluster_of_[one.run][one.index] >= 0) continue;
      const Feature& feature = Get(one);
      const double gap =
          std::abs(feature.seconds - first.seconds) /
          ReachOf(std::clamp(feature.fwhm_seconds, first.fwhm_seconds,
                             2 * first.fwhm_seconds),
                  std::hypot(runs_[seed.run].scatter_seconds,
                             runs_[one.run].scatter_seconds));
      if (gap >= 1) continue;
      const double score = likeness_(first, feature) *
                           (1 - (likeness_.by_shape ? 0.2 : 0.9) * gap);
      if (score > 0)
        best[one.run] = std::max(best[one.run], std::pair(score, one.index));
    }
    FeatureCluster& cluster = clusters_.emplace_back();
    cluster.strongest = &first;
    double total = 0;
    for (const auto& [run, choice] : best) {
      const Feature& feature =
          Get(cluster.members.emplace_back(FeatureInRun{run, choice.second}));
      cluster_of_[run][choice.second] = static_cast<int>(clusters_.size()) - 1;
      const double weight = std::sqrt(feature.height);
      total += weight;
      cluster.mz += (feature.mz - cluster.mz) * weight / total;
      cluster.seconds += (feature.seconds - cluster.seconds) * weight / total;
    }
    if (likeness_.by_shape) cluster.mz = first.mz;
  }

  // Each run has some noise that passes for a peak, and a large study would
  // gather it all.
  bool IsRare(const FeatureCluster& cluster) const {
    constexpr size_t kRunsPerSighting = 10;
    constexpr double kStrongOverFloor = 20;
    return cluster.members.size() * kRunsPerSighting < runs_.size() &&
           std::ranges::none_of(cluster.members, [&](FeatureInRun one) {
             return Get(one).height >= kStrongOverFloor * runs_[one.run].floor;
           });
  }

  // Calls visit(a's feature, b's feature) for each run that has both.
  template <typename Visit>
  static void ForEachSharedRun(const FeatureCluster& a, const FeatureCluster& b,
                               Visit visit) {
    auto other = b.members.begin();
    for (const FeatureInRun one : a.members) {
      while (other != b.members.end() && other->run < one.run) ++other;
      if (other != b.members.end() && other->run == one.run) visit(one, *other);
    }
  }

  // A noisy isotope can fail to join its ion in some runs, and is a feature of
  // its own there.
  void DropIsotopes() {
    constexpr double kMaxExcess = 2;
    for (const FeatureCluster& light : clusters_) {
      const Feature& pattern = *light.strongest;
      for (size_t i = 1; light.kept && i < pattern.ions.size(); ++i) {
        const Centroid& isotope = pattern.ions[i];
        for (const FeatureInRun one :
             Around(isotope.mz, PpmToDa(likeness_.tolerance_ppm, isotope.mz))) {
          FeatureCluster& heavy = clusters_[cluster_of_[one.run][one.index]];
          if (&Get(one) != heavy.strongest || &heavy == &light ||
              std::abs(heavy.seconds - light.seconds) >
                  pattern.fwhm_seconds / 2)
            continue;
          size_t explained = 0;
          ForEachSharedRun(
              heavy, light, [&](FeatureInRun own, FeatureInRun other) {
                explained += static_cast<size_t>(
                    Get(own).height < kMaxExcess * Get(other).height *
                                          isotope.intensity / pattern.height);
              });
          if (2 * explained > heavy.members.size()) heavy.kept = false;
        }
      }
    }
  }

  void ChooseHost(int index) {
    FeatureCluster& guest = clusters_[index];
    std::map<int, int> votes;
    for (const FeatureInRun one : guest.members) {
      const int host = cluster_of_[one.run][Get(one).main];
      if (clusters_[host].kept && RootOf(host) != index) ++votes[host];
    }
    if (!guest.kept || votes.empty()) return;
    const int host = std::ranges::max_element(votes, {}, [](const auto& vote) {
                       return vote.second;
                     })->first;
    size_t together = 0;
    size_t reversed = 0;
    std::vector<double> heights;
    std::vector<double> host_heights;
    ForEachSharedRun(
        guest, clusters_[host], [&](FeatureInRun own, FeatureInRun other) {
          together += static_cast<size_t>(Get(own).main == Get(other).main);
          reversed += static_cast<size_t>(Get(other).main == own.index);
          heights.push_back(Get(own).height);
          host_heights.push_back(Get(other).height);
        });
    if (2 * together >= heights.size() && 2 * reversed <= together &&
        !AreIndependent(heights, host_heights))
      guest.host = host;
  }

  int RootOf(int index) const {
    while (clusters_[index].host >= 0) index = clusters_[index].host;
    return index;
  }

  IonSpecies SpeciesOf(const FeatureCluster& cluster,
                       const FeatureCluster& main) const {
    const Feature& pattern = *cluster.strongest;
    double own = 0;
    double mains = 0;
    ForEachSharedRun(cluster, main, [&](FeatureInRun one, FeatureInRun other) {
      own += Get(one).height;
      mains += Get(other).height;
    });
    const double height =
        mains > 0 ? main.strongest->height * own / mains : pattern.height;
    IonSpecies species = {pattern.charge,
                          {{.mz = cluster.mz,
                            .apex_seconds = main.seconds,
                            .fwhm_seconds = main.strongest->fwhm_seconds,
                            .height = height}}};
    for (size_t i = 1; !likeness_.by_shape && i < pattern.ions.size(); ++i) {
      ElutionPeak& isotope =
          species.isotopes.emplace_back(species.monoisotopic());
      isotope.mz += pattern.ions[i].mz - pattern.mz;
      isotope.height *= pattern.ions[i].intensity / pattern.height;
    }
    return species;
  }

  void AddCompound(const std::vector<int>& species,
                   Consensus& consensus) const {
    // More runs would add little but their noise.
    constexpr size_t kLeadingRuns = 8;
    const FeatureCluster& main = clusters_[species.front()];
    std::vector<FeatureInRun> leading = main.members;
    std::ranges::stable_sort(leading, std::greater(),
                             [&](FeatureInRun one) { return Get(one).height; });
    leading.resize(std::min(leading.size(), kLeadingRuns));
    const int index = static_cast<int>(consensus.compounds.size());
    StudyCompound& compound = consensus.compounds.emplace_back();
    for (int s = 0; s < std::ssize(species); ++s) {
      const FeatureCluster& cluster = clusters_[species[s]];
      const double height =
          compound.species.emplace_back(SpeciesOf(cluster, main))
              .monoisotopic()
              .height;
      for (const FeatureInRun one : cluster.members) {
        const Feature& feature = Get(one);
        consensus.sightings[one.run].push_back(
            {feature.compound, one.index - feature.main, index, s,
             static_cast<float>(feature.height / height), feature.seconds,
             std::ranges::count(leading, one.run, &FeatureInRun::run) > 0});
        if (s > 0 && compound.adduct < 0 &&
            cluster_of_[one.run][feature.main] == species.front())
          compound.adduct = feature.adduct;
      }
    }
  }

  std::span<const AlignedFeatures> runs_;
  FeatureLikeness likeness_;
  double widest_scatter_ = 0;
  // All features, by KeyOf().
  std::vector<FeatureInRun> sorted_;
  // By run, then by feature.
  std::vector<std::vector<int>> cluster_of_;
  std::vector<FeatureCluster> clusters_;
};

}  // namespace

IonGroup StudyCompound::AsGroup(Polarity polarity) const {
  return {species, adduct < 0 ? nullptr : &CommonAdducts(polarity)[adduct]};
}

absl::StatusOr<Consensus> FindConsensus(std::span<const AlignedFeatures> runs,
                                        const FeatureLikeness& likeness,
                                        const Context& context) {
  return ConsensusFinder(runs, likeness).Find(context);
}

}  // namespace unmix
