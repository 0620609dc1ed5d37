#include "core/ions/ion_groups.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "absl/strings/str_format.h"
#include "core/ions/adduct_search.h"
#include "core/ions/in_source.h"

namespace unmix {
namespace {

// `name` with a mass gained or lost before its closing bracket.
std::string WithShift(std::string name, double shift_da) {
  return name.insert(std::min(name.find(']'), name.size()),
                     absl::StrFormat("%+.3f", shift_da));
}

}  // namespace

const ElutionPeak& IonGroup::strongest_peak() const {
  return std::ranges::max_element(
             species, {},
             [](const IonSpecies& one) { return one.tallest().height; })
      ->tallest();
}

const ElutionPeak& IonGroup::best_peak() const {
  return std::ranges::max_element(species, {},
                                  [](const IonSpecies& one) {
                                    return std::pair(one.tallest().quality,
                                                     one.tallest().height);
                                  })
      ->tallest();
}

std::vector<IonGroup> GroupIons(const PickedAcquisition& acquisition) {
  std::vector<IonGroup> groups =
      GroupAdducts(GroupIsotopes(acquisition.ms1_peaks, acquisition.ms1),
                   acquisition.ms1, acquisition.polarity);
  JoinInSourceIons(acquisition, groups);
  std::ranges::stable_sort(groups, {}, [](const IonGroup& group) {
    return group.main_peak().apex_seconds;
  });
  return groups;
}

IonAnnotation AnnotationOfIons(const IonGroup& group, size_t given,
                               const Adduct& adduct,
                               const MassTolerance& tolerance) {
  const std::span<const Adduct> adducts = CommonAdducts(
      adduct.charge < 0 ? Polarity::kNegative : Polarity::kPositive);
  const double given_mz = group.species[given].monoisotopic().mz;
  // An ion with a charge of its own loses and gains what a protonated one does.
  const bool is_bare = adduct.is_bare() && std::abs(adduct.charge) == 1;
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
    reading.common.push_back(i == given || found != adducts.end());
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
