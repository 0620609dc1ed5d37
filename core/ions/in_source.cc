#include "core/ions/in_source.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <functional>
#include <initializer_list>
#include <iterator>
#include <numeric>
#include <span>
#include <utility>
#include <vector>

#include "core/ions/coelution.h"
#include "core/ions/fragment_evidence.h"

namespace unmix {

namespace {

std::vector<double> MassesOf(std::initializer_list<const char*> formulas) {
  std::vector<double> masses;
  for (const char* formula : formulas)
    masses.push_back(Formula::Parse(formula)->MonoisotopicMass());
  return masses;
}

// What a source readily takes off a molecule: water, ammonia, the oxides of
// carbon, small acids and amines, sugars, sulphate and phosphate.
const std::vector<double>& CommonLosses() {
  static const auto* const kLosses = new std::vector<double>(
      MassesOf({"H2O", "H4O2", "NH3", "NH5O", "CO", "CO2", "CH2O2", "CH5NO2",
                "CH4O", "C2H2O", "C2H4O2", "C3H9N", "C5H8O4", "C6H10O4",
                "C6H10O5", "C6H8O6", "SO3", "H3PO4"}));
  return *kLosses;
}

// The salts of usual eluents, which an ion gathers one after another.
const std::vector<double>& ClusterSalts() {
  static const auto* const kSalts = new std::vector<double>(
      MassesOf({"CHO2Na", "CHO2K", "C2H3O2Na", "NaCl"}));
  return *kSalts;
}

// The share of unrelated neighbours that differ by some formula.
constexpr double kUnrelatedFormulaShare = 0.4;

// By what factor a loss of this exact mass is likelier than that distance
// between two compounds.
double OddsOfFormula(double loss_da, double tolerance_da) {
  // A tolerance is about so many standard deviations of the distance between
  // two peaks' mean masses, and no calibration holds better than the least.
  constexpr double kMeanMassSigmas = 4;
  constexpr double kLeastSigmaDa = 0.0007;
  // The other distances lie in a band of about a third of each nominal mass.
  constexpr double kBandDensity = 2;
  // For the losses whose formula is rare, or whose mass is off.
  constexpr double kLeastOdds = 0.3;
  const double density = FormulaDensity(
      loss_da, std::max(kLeastSigmaDa, tolerance_da / kMeanMassSigmas));
  return std::max(kLeastOdds,
                  density / (kUnrelatedFormulaShare * density + kBandDensity));
}

// Whether the heavier is a cluster ion of the lighter, and not its parent.
bool IsClusterOf(const IonGroup& heavy, const IonGroup& light) {
  // How many times taller the lighter must be. Adducts attest a molecule: if
  // only the lighter has some, being taller will do, and if the heavier has
  // any, it takes far more.
  constexpr double kRatioOverLoneIon = 5;
  constexpr double kRatioOverAdducts = 20;
  const double ratio = light.main_peak().height / heavy.main_peak().height;
  return heavy.adduct == nullptr
             ? ratio > (light.adduct == nullptr ? kRatioOverLoneIon : 1)
             : ratio > kRatioOverAdducts;
}

class InSourceJoiner {
 public:
  InSourceJoiner(const PickedAcquisition& acquisition,
                 std::vector<IonGroup>& groups)
      : acquisition_(acquisition),
        groups_(groups),
        peaks_(StrongestPeaksOf(groups)),
        by_time_(peaks_),
        crowding_(groups.size()) {}

  // Each group is compared only with the tallest peak of another, so that
  // co-elution is never passed along a chain of noisy peaks.
  void Join() {
    std::vector<int> order(groups_.size());
    std::iota(order.begin(), order.end(), 0);
    std::ranges::stable_sort(order, std::greater(),
                             [&](int i) { return peaks_[i].height; });
    for (const int i : order) crowding_[i] = by_time_.CrowdingAt(peaks_[i]);
    LearnRelativesPerCompound(order);
    std::vector<bool> stands(groups_.size());
    for (const int i : order) {
      stands[i] = !JoinToLikeliest(i, stands);
    }
    std::erase_if(groups_,
                  [](const IonGroup& group) { return group.species.empty(); });
  }

 private:
  // Salt is the scarcer part, so a cluster rises less than its compound.
  static constexpr Response kClusterResponse = {0.85, 0.35};

  // The tallest compounds show more than the others can.
  static constexpr double kMaxRelativesPerCompound = 1.5;

  static std::vector<ElutionPeak> StrongestPeaksOf(
      const std::vector<IonGroup>& groups) {
    std::vector<ElutionPeak> peaks;
    peaks.reserve(groups.size());
    for (const IonGroup& group : groups)
      peaks.push_back(group.strongest_peak());
    return peaks;
  }

  // By what factor it is likelier of related ions that one of `lighter` lies
  // one of `masses` under one of `heavier`; 0 if none does.
  double OddsOfDistance(std::span<const IonSpecies> heavier,
                        std::span<const IonSpecies> lighter,
                        const std::vector<double>& masses,
                        double least_chance) const {
    // The share of such relatives that have any one of the masses.
    constexpr double kShareOfRelatives = 0.05;
    // The share of unrelated neighbours at a given distance, for each Da.
    constexpr double kChancePerDa = 0.01;
    for (const IonSpecies& heavy : heavier) {
      const double reach =
          acquisition_.ms1.tolerance.DaAt(heavy.monoisotopic().mz);
      for (const IonSpecies& light : lighter) {
        const double distance =
            heavy.charge * (heavy.monoisotopic().mz - light.monoisotopic().mz);
        if (heavy.charge == light.charge &&
            std::ranges::any_of(masses, [&](double mass) {
              return std::abs(distance - mass) <= reach;
            }))
          return kShareOfRelatives /
                 std::max(least_chance, kChancePerDa * 2 * reach) /
                 std::sqrt(
                     static_cast<double>(heavier.size() * lighter.size()));
      }
    }
    return 0;
  }

  // By what factor its mass and the MS2 scans make it likelier that the main
  // ion of `light` is a fragment of `heavy`.
  double OddsOfFragment(const IonGroup& heavy, const IonGroup& light,
                        bool heavy_is_taller) const {
    // CH2. Hardly anything lighter is lost, and isotopes lie nearer.
    constexpr double kLeastLossDa = 14;
    // The share of unrelated neighbours that differ by a given small formula.
    constexpr double kChanceOfLoss = 0.002;
    // Another compound's ion is seldom among a spectrum's fragments, and a
    // fragment of the source seldom not.
    constexpr double kOddsIfMade = 15;
    constexpr double kOddsIfNotMade = 0.3;
    // Few molecules are weaker than their fragment.
    constexpr double kOddsIfWeaker = 0.15;
    const IonSpecies& parent = heavy.species.front();
    const ElutionPeak& child = light.main_peak();
    const double loss = parent.charge * parent.monoisotopic().mz - child.mz;
    if (loss < kLeastLossDa || light.species.front().charge != 1) return 0;
    const FragmentEvidence evidence =
        EvidenceOfFragment(acquisition_, parent.monoisotopic(), child);
    // If collisions make it, its mass is a possible loss.
    double odds =
        evidence == FragmentEvidence::kMade ? 1 / kUnrelatedFormulaShare : 0;
    if (heavy_is_taller || !IsClusterOf(heavy, light))
      odds = std::max(
          {odds,
           OddsOfFormula(
               loss - (parent.charge - 1) * kProtonMass,
               acquisition_.ms1.tolerance.DaAt(parent.monoisotopic().mz)),
           OddsOfDistance(heavy.species, std::span(light.species).first(1),
                          CommonLosses(), kChanceOfLoss)});
    return odds * (heavy_is_taller ? 1 : kOddsIfWeaker) *
           (evidence == FragmentEvidence::kMade      ? kOddsIfMade
            : evidence == FragmentEvidence::kNotMade ? kOddsIfNotMade
                                                     : 1);
  }

  // How a group would be related to a taller one.
  struct Kinship {
    // Against its being another compound.
    double odds = 0;
    bool weaker_is_parent = false;
  };

  Kinship KinshipOf(int taller, int weaker) const {
    // A group with adducts of its own is seldom a mere fragment.
    constexpr double kOddsIfAttested = 0.3;
    const Coelution coelution(peaks_[taller], peaks_[weaker], acquisition_.ms1);
    if (coelution.Odds(kClusterResponse) < kLeastCoelutionOdds) return {};
    const IonGroup& tall = groups_[taller];
    const IonGroup& weak = groups_[weaker];
    // About half of the unrelated neighbours are on the right side in mass.
    const double prior = 2 * relatives_per_compound_ / crowding_[taller];
    const double as_cluster =
        prior * coelution.Odds(kClusterResponse) *
        OddsOfDistance(weak.species, tall.species, ClusterSalts(), 0);
    const bool is_lighter =
        weak.main_peak().mz < tall.species.front().charge * tall.main_peak().mz;
    const double as_fragment =
        prior * coelution.Odds(kProportional) *
        (is_lighter ? OddsOfFragment(tall, weak, true) *
                          (weak.adduct != nullptr ? kOddsIfAttested : 1)
                    : OddsOfFragment(weak, tall, false));
    if (as_cluster > as_fragment) return {as_cluster};
    return {as_fragment, !is_lighter && !IsClusterOf(weak, tall)};
  }

  // Sources differ widely in how much they break and cluster, and the tallest
  // compounds show how this one does. `order` is by falling height.
  void LearnRelativesPerCompound(std::span<const int> order) {
    // Enough for a rough share, and few enough to be tall.
    constexpr size_t kSampled = 100;
    // What was assumed counts as so many compounds.
    constexpr double kAssumedCompounds = 5;
    order = order.first(std::min(kSampled, order.size()));
    double relatives = kAssumedCompounds * relatives_per_compound_;
    for (const int taller : order) {
      for (const int weaker :
           by_time_.Around(peaks_[taller], kMaxApartWidths)) {
        if (peaks_[weaker].height < peaks_[taller].height &&
            KinshipOf(taller, weaker).odds > kMinJoiningOdds)
          ++relatives;
      }
    }
    relatives_per_compound_ = std::min(
        kMaxRelativesPerCompound,
        relatives / (kAssumedCompounds + static_cast<double>(order.size())));
  }

  // Returns whether the group was joined to one of those that stand by
  // themselves.
  bool JoinToLikeliest(int weaker, const std::vector<bool>& stands) {
    Kinship best = {kMinJoiningOdds};
    int likeliest = -1;
    for (const int taller : by_time_.Around(peaks_[weaker], kMaxApartWidths)) {
      if (!stands[taller]) continue;
      if (const Kinship kinship = KinshipOf(taller, weaker);
          kinship.odds > best.odds) {
        best = kinship;
        likeliest = taller;
      }
    }
    if (likeliest < 0) return false;
    if (best.weaker_is_parent) std::swap(groups_[likeliest], groups_[weaker]);
    std::ranges::move(std::exchange(groups_[weaker].species, {}),
                      std::back_inserter(groups_[likeliest].species));
    return true;
  }

  const PickedAcquisition& acquisition_;
  std::vector<IonGroup>& groups_;
  // By group, as they were at first.
  std::vector<ElutionPeak> peaks_;
  PeaksByTime by_time_;
  std::vector<double> crowding_;
  // Besides its common adducts. It starts as a round figure for electrospray.
  double relatives_per_compound_ = 0.7;
};

}  // namespace

void JoinInSourceIons(const PickedAcquisition& acquisition,
                      std::vector<IonGroup>& groups) {
  InSourceJoiner(acquisition, groups).Join();
}

}  // namespace unmix
