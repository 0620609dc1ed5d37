#include "core/ions/adduct_search.h"

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <functional>
#include <numeric>
#include <span>
#include <utility>

#include "core/ions/coelution.h"

namespace unmix {

namespace {

// Whether two adducts differ by C, H, N and O alone. Unrelated molecules often
// do too.
bool DifferAsMoleculesDo(const Adduct& a, const Adduct& b) {
  constexpr size_t kOrganicElements = 4;
  for (size_t i = kOrganicElements; i < kElements.size(); ++i) {
    if (a.change.CountOf(i) != b.change.CountOf(i)) return false;
  }
  return a.molecules == b.molecules && a.charge == b.charge;
}

// Twice the molecules go with about the square of the amount. Adducts of
// metals level off as the salt runs out, and any two compete for the charge.
Response ResponseOf(const Adduct& follower, const Adduct& leader) {
  constexpr double kMultimerExponent = 0.7;
  constexpr double kAdductSpread = 0.3;
  return {
      std::pow(1.0 * follower.molecules / leader.molecules, kMultimerExponent),
      kAdductSpread};
}

std::vector<const ElutionPeak*> TallestPeaksOf(
    const std::vector<IonSpecies>& all) {
  std::vector<const ElutionPeak*> peaks;
  peaks.reserve(all.size());
  for (const IonSpecies& species : all) peaks.push_back(&species.tallest());
  return peaks;
}

class AdductFinder {
 public:
  AdductFinder(const std::vector<IonSpecies>& species, const EicSeries& ms1,
               Polarity polarity)
      : species_(species),
        peaks_(TallestPeaksOf(species)),
        by_time_(peaks_),
        ms1_(ms1),
        adducts_(CommonAdducts(polarity)),
        taken_(species.size()) {}

  std::vector<IonGroup> Group() {
    std::vector<int> order(species_.size());
    std::iota(order.begin(), order.end(), 0);
    std::ranges::stable_sort(order, std::greater(),
                             [&](int i) { return peaks_[i]->height; });
    std::vector<IonGroup> groups;
    for (const int seed : order) {
      if (taken_[seed]) continue;
      const std::vector<Member> members = BestAnnotation(seed);
      IonGroup& group = groups.emplace_back();
      group.adduct = members.front().adduct;
      for (const Member& member : members) {
        taken_[member.species] = true;
        IonSpecies& species =
            group.species.emplace_back(species_[member.species]);
        if (member.adduct != nullptr)
          species.charge = std::abs(member.adduct->charge);
      }
    }
    return groups;
  }

 private:
  struct Member {
    int species;
    const Adduct* adduct;
  };

  struct Annotation {
    // The seed first.
    std::vector<Member> members;
    // Against the members being unrelated.
    double log_odds = 0;
  };

  double MzOf(int i) const { return species_[i].monoisotopic().mz; }

  // An ammonium ion is made of molecules that hold a proton badly, and those
  // are mostly large: lipids, sugars, polymers. Small amines lose ammonia
  // instead.
  static double FrequencyOf(const Adduct& adduct, double neutral_mass) {
    // At this mass the two are as common as the table has them.
    constexpr double kEvenDa = 230;
    constexpr size_t kNitrogen = 2;
    constexpr size_t kCarbon = 0;
    const int ammonia = adduct.change.CountOf(kCarbon) == 0
                            ? adduct.change.CountOf(kNitrogen)
                            : 0;
    return adduct.frequency *
           std::pow(std::clamp(neutral_mass / kEvenDa, 0.5, 2.0), ammonia);
  }

  // The odds that `ion`, at the right mass, is this adduct of the seed's
  // molecule.
  double OddsOf(const Member& ion, const Member& seed,
                double neutral_mass) const {
    // The share of unrelated neighbours that lie at a given distance in mass:
    // for each Da of the window, and at least if that distance is a formula.
    constexpr double kChancePerDa = 0.01;
    constexpr double kChanceOfFormula = 0.002;
    // Of the logarithm of two ions' ratio: about the usual one, and if they are
    // unrelated.
    constexpr double kHeightSigma = 1.3;
    constexpr double kUnrelatedSigma = 2.5;
    const ElutionPeak& leader = *peaks_[seed.species];
    const ElutionPeak& follower = *peaks_[ion.species];
    const double shape = Coelution(leader, follower, ms1_)
                             .Odds(ResponseOf(*ion.adduct, *seed.adduct));
    if (shape < kLeastCoelutionOdds) return 0;
    const double chance =
        by_time_.CrowdingAt(leader) *
        std::max(kChancePerDa * 2 * ms1_.tolerance.DaAt(follower.mz),
                 DifferAsMoleculesDo(*ion.adduct, *seed.adduct)
                     ? kChanceOfFormula
                     : 0);
    const double ratio = std::log(follower.height / leader.height);
    const auto density = [](double value, double sigma) {
      return 1 /
             (sigma * std::pow(1 + value * value / (4 * sigma * sigma), 2.5));
    };
    return FrequencyOf(*ion.adduct, neutral_mass) / chance * shape *
           density(ratio - std::log(ion.adduct->usual_height /
                                    seed.adduct->usual_height),
                   kHeightSigma) /
           density(ratio, kUnrelatedSigma);
  }

  // `neighbours` are in order of m/z.
  Annotation Annotate(const Member& seed,
                      const std::vector<int>& neighbours) const {
    // Only narrows the search. IsIonOf() decides.
    constexpr double kReachDa = 0.5;
    const double mass = seed.adduct->NeutralMassOf(MzOf(seed.species));
    const Adduct& molecule = adducts_.front();
    // What it costs to lack the protonated or deprotonated molecule.
    const double lacking =
        std::log((1 - molecule.frequency) / molecule.frequency);
    Annotation annotation = {{seed}, std::log(FrequencyOf(*seed.adduct, mass))};
    if (seed.adduct != &molecule) annotation.log_odds += lacking;
    for (const Adduct& other : adducts_) {
      if (&other == seed.adduct) continue;
      const double mz = other.MzOf(mass);
      for (auto at = std::ranges::lower_bound(neighbours, mz - kReachDa, {},
                                              [&](int i) { return MzOf(i); });
           at != neighbours.end() && MzOf(*at) <= mz + kReachDa; ++at) {
        if (!IsIonOf(species_[*at], other, mass, ms1_.tolerance) ||
            std::ranges::count(annotation.members, *at, &Member::species) > 0)
          continue;
        const Member member = {*at, &other};
        const double odds = OddsOf(member, seed, mass);
        if (odds < kMinJoiningOdds) continue;
        annotation.members.push_back(member);
        annotation.log_odds +=
            std::log(odds) - (&other == &molecule ? lacking : 0);
        break;
      }
    }
    return annotation;
  }

  // The main ion first.
  std::vector<Member> BestAnnotation(int seed) const {
    std::vector<int> neighbours;
    for (const int i : by_time_.Around(*peaks_[seed], kMaxApartWidths)) {
      if (i != seed && !taken_[i]) neighbours.push_back(i);
    }
    std::ranges::stable_sort(neighbours, {}, [&](int i) { return MzOf(i); });
    Annotation best = {{{seed, nullptr}}, std::log(kMinJoiningOdds)};
    for (const Adduct& adduct : adducts_) {
      if (neighbours.empty() ||
          std::abs(adduct.charge) != species_[seed].charge)
        continue;
      Annotation tried = Annotate({seed, &adduct}, neighbours);
      if (tried.members.size() > 1 && tried.log_odds > best.log_odds)
        best = std::move(tried);
    }
    std::vector<Member>& members = best.members;
    // What may be background does not head a compound that is surely there.
    if (const auto base =
            std::ranges::find(members, adducts_.data(), &Member::adduct);
        base != members.end() &&
        peaks_[base->species]->quality >=
            std::min(kCredibleQuality, peaks_[seed]->quality))
      std::rotate(members.begin(), base, base + 1);
    return members;
  }

  const std::vector<IonSpecies>& species_;
  // By species.
  std::vector<const ElutionPeak*> peaks_;
  PeaksByTime by_time_;
  const EicSeries& ms1_;
  std::span<const Adduct> adducts_;
  std::vector<bool> taken_;
};

}  // namespace

bool IsIonOf(const IonSpecies& species, const Adduct& adduct,
             double neutral_mass, const MassTolerance& tolerance) {
  // A peak's mean m/z is better known than one centroid's.
  constexpr double kShareOfTolerance = 0.7;
  const double mz = species.monoisotopic().mz;
  const double expected = adduct.MzOf(neutral_mass);
  // A weak ion has no isotope to show its charge.
  return (species.charge == std::abs(adduct.charge) ||
          species.isotopes.size() == 1) &&
         std::abs(mz - expected) <=
             kShareOfTolerance * tolerance.DaAt(std::max(mz, neutral_mass));
}

std::vector<IonGroup> GroupAdducts(const std::vector<IonSpecies>& species,
                                   const EicSeries& ms1, Polarity polarity) {
  return AdductFinder(species, ms1, polarity).Group();
}

}  // namespace unmix
