#include "core/ions/ion_groups.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <functional>
#include <numeric>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "absl/strings/str_format.h"
#include "core/ions/coelution.h"

namespace unmix {
namespace {

// Rarer adducts fit by chance more often than they are there, so they must
// co-elute within the noise.
constexpr double kCommonLikelihood = 0.3;

bool IsIonOf(const IonSpecies& species, const Adduct& adduct,
             double neutral_mass, const MassTolerance& tolerance) {
  // A peak's mean m/z is better known than one centroid's.
  constexpr double kShareOfTolerance = 0.7;
  const double mz = species.monoisotopic().mz;
  const double expected = adduct.MzOf(neutral_mass);
  return species.charge == std::abs(adduct.charge) &&
         std::abs(mz - expected) <=
             kShareOfTolerance * tolerance.DaAt(std::max(mz, neutral_mass));
}

class AdductFinder {
 public:
  AdductFinder(std::vector<IonSpecies> species, const EicSeries& ms1,
               Polarity polarity)
      : species_(std::move(species)),
        ms1_(ms1),
        adducts_(CommonAdducts(polarity)),
        taken_(species_.size()) {
    std::ranges::stable_sort(species_, {}, ApexOf);
  }

  std::vector<IonGroup> Group() {
    std::vector<size_t> order(species_.size());
    std::iota(order.begin(), order.end(), 0);
    std::ranges::stable_sort(order, std::greater(),
                             [&](size_t i) { return PeakOf(i).height; });
    std::vector<IonGroup> groups;
    for (const size_t seed : order) {
      if (taken_[seed]) continue;
      const std::vector<Member> members = BestAnnotation(seed);
      IonGroup& group = groups.emplace_back();
      group.adduct = members.front().adduct;
      for (const Member& member : members) {
        taken_[member.species] = true;
        group.species.push_back(species_[member.species]);
      }
    }
    std::ranges::stable_sort(groups, {}, [](const IonGroup& group) {
      return group.main_peak().apex_seconds;
    });
    return groups;
  }

 private:
  struct Member {
    size_t species;
    const Adduct* adduct;
  };

  struct Neighbour {
    size_t species;
    Coelution coelution;
  };

  static double ApexOf(const IonSpecies& species) {
    return species.monoisotopic().apex_seconds;
  }
  const ElutionPeak& PeakOf(size_t i) const {
    return species_[i].monoisotopic();
  }

  // The free species that elute like `seed`, in order of m/z.
  std::vector<Neighbour> NeighboursOf(size_t seed) const {
    const ElutionPeak& peak = PeakOf(seed);
    std::vector<Neighbour> neighbours;
    for (size_t i = std::ranges::lower_bound(
                        species_, peak.apex_seconds - peak.fwhm_seconds / 2, {},
                        ApexOf) -
                    species_.begin();
         i < species_.size() &&
         PeakOf(i).apex_seconds <= peak.apex_seconds + peak.fwhm_seconds / 2;
         ++i) {
      if (i == seed || taken_[i]) continue;
      if (const Coelution coelution = CompareElution(peak, PeakOf(i), ms1_);
          coelution != Coelution::kUnlike)
        neighbours.push_back({i, coelution});
    }
    std::ranges::stable_sort(neighbours, {}, [&](const Neighbour& n) {
      return PeakOf(n.species).mz;
    });
    return neighbours;
  }

  // The ions of the molecule whose `adduct` the seed would be, the seed first.
  std::vector<Member> Annotate(size_t seed, const Adduct& adduct,
                               const std::vector<Neighbour>& neighbours) const {
    // Only narrows the search. IsIonOf() decides.
    constexpr double kReachDa = 0.5;
    const double mass = adduct.NeutralMassOf(PeakOf(seed).mz);
    std::vector<Member> members = {{seed, &adduct}};
    for (const Adduct& other : adducts_) {
      if (&other == &adduct) continue;
      const bool is_common =
          std::min(adduct.likelihood, other.likelihood) >= kCommonLikelihood;
      const double mz = other.MzOf(mass);
      for (auto at = std::ranges::lower_bound(
               neighbours, mz - kReachDa, {},
               [&](const Neighbour& n) { return PeakOf(n.species).mz; });
           at != neighbours.end() && PeakOf(at->species).mz <= mz + kReachDa;
           ++at) {
        if (IsIonOf(species_[at->species], other, mass, ms1_.tolerance) &&
            (is_common || at->coelution == Coelution::kSame) &&
            std::ranges::count(members, at->species, &Member::species) == 0) {
          members.push_back({at->species, &other});
          break;
        }
      }
    }
    return members;
  }

  // With so many adducts, two rare ones would often fit by chance.
  bool IsBelievable(const std::vector<Member>& members) const {
    const auto common =
        std::ranges::count_if(members, [](const Member& member) {
          return member.adduct->likelihood > kCommonLikelihood;
        });
    return members.size() > 1 &&
           (common > 1 ||
            std::ranges::count(members, adducts_.data(), &Member::adduct) > 0);
  }

  // The main ion first.
  std::vector<Member> BestAnnotation(size_t seed) const {
    const std::vector<Neighbour> neighbours = NeighboursOf(seed);
    std::vector<Member> best = {{seed, nullptr}};
    if (neighbours.empty()) return best;
    double highest = 0;
    for (const Adduct& adduct : adducts_) {
      if (std::abs(adduct.charge) != species_[seed].charge) continue;
      std::vector<Member> members = Annotate(seed, adduct, neighbours);
      if (!IsBelievable(members)) continue;
      // Of two annotations, such as a gain and a loss of ammonia, the one wins
      // that makes the stronger ion the likelier. The exponent is small, so
      // that heights decide only between adducts that are about as likely.
      constexpr double kHeightExponent = 0.05;
      double score = 0;
      for (const Member& member : members)
        score += 1 + member.adduct->likelihood *
                         std::pow(PeakOf(member.species).height /
                                      PeakOf(seed).height,
                                  kHeightExponent);
      if (score <= highest) continue;
      highest = score;
      best = std::move(members);
    }
    // What may be background does not head a compound that is surely there.
    if (const auto base =
            std::ranges::find(best, adducts_.data(), &Member::adduct);
        base != best.end() &&
        PeakOf(base->species).quality >=
            std::min(kCredibleQuality, PeakOf(seed).quality))
      std::rotate(best.begin(), base, base + 1);
    return best;
  }

  // In order of time.
  std::vector<IonSpecies> species_;
  const EicSeries& ms1_;
  std::span<const Adduct> adducts_;
  std::vector<bool> taken_;
};

// `name` with a mass gained or lost before its closing bracket.
std::string WithShift(std::string name, double shift_da) {
  return name.insert(std::min(name.find(']'), name.size()),
                     absl::StrFormat("%+.3f", shift_da));
}

}  // namespace

const ElutionPeak& IonGroup::strongest_peak() const {
  return std::ranges::max_element(
             species, {},
             [](const IonSpecies& one) { return one.monoisotopic().height; })
      ->monoisotopic();
}

const ElutionPeak& IonGroup::best_peak() const {
  return std::ranges::max_element(species, {},
                                  [](const IonSpecies& one) {
                                    return std::pair(one.monoisotopic().quality,
                                                     one.monoisotopic().height);
                                  })
      ->monoisotopic();
}

std::vector<IonGroup> GroupAdducts(std::vector<IonSpecies> species,
                                   const EicSeries& ms1, Polarity polarity) {
  return AdductFinder(std::move(species), ms1, polarity).Group();
}

IonAnnotation AnnotationOfIons(const IonGroup& group, size_t given,
                               const Adduct& adduct,
                               const MassTolerance& tolerance) {
  const std::span<const Adduct> adducts = CommonAdducts(
      adduct.charge < 0 ? Polarity::kNegative : Polarity::kPositive);
  const double given_mz = group.species[given].monoisotopic().mz;
  // An ion with a charge of its own loses and gains what a protonated one does.
  const bool is_bare =
      adduct.change == Formula() && std::abs(adduct.charge) == 1;
  const double mass =
      (is_bare ? adducts.front() : adduct).NeutralMassOf(given_mz);
  // Wider than in grouping, where another of the ions may have given the mass,
  // so two errors add up. Less so in Da, which must stay short of the next
  // mass.
  constexpr double kPpmWidening = 2;
  constexpr double kDaWidening = 1.5;
  IonAnnotation reading;
  for (size_t i = 0; i < group.species.size(); ++i) {
    const IonSpecies& species = group.species[i];
    const auto found = std::ranges::find_if(adducts, [&](const Adduct& other) {
      return IsIonOf(
          species, other, mass,
          {kPpmWidening * tolerance.ppm, kDaWidening * tolerance.da});
    });
    if (i == given || found != adducts.end()) ++reading.explained;
    if (i == given) {
      reading.names.push_back(adduct.name);
    } else if (found != adducts.end() && !is_bare) {
      reading.names.push_back(found->name);
    } else {
      const bool comparable =
          species.charge == 1 && group.species[given].charge == 1;
      reading.names.push_back(
          comparable
              ? WithShift(adduct.name, species.monoisotopic().mz - given_mz)
              : "");
    }
  }
  return reading;
}

}  // namespace unmix
