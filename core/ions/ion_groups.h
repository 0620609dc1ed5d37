// core/ions: gathers the MS1 peaks of each compound, as CAMERA does for xcms.
// Chromatographic peaks come in, and an IonGroup for each compound goes out.
//
// isotopes.h joins isotopes and drops side lobes. This file then joins adducts
// and multimers, and in_source.h joins in-source fragments. Each asks
// coelution.h whether two peaks co-elute, which alone is never enough.

#ifndef UNMIX_CORE_IONS_ION_GROUPS_H_
#define UNMIX_CORE_IONS_ION_GROUPS_H_

#include <cstddef>
#include <string>
#include <vector>

#include "core/chem/adducts.h"
#include "core/ions/isotopes.h"

namespace unmix {

// The MS1 ions of one compound.
struct IonGroup {
  // The main ion comes first; then its adducts, multimers and in-source
  // fragments.
  std::vector<IonSpecies> species;
  // What the main ion is, as far as the others show. Null for a lone ion.
  const Adduct* adduct = nullptr;

  const ElutionPeak& main_peak() const {
    return species.front().monoisotopic();
  }
  const ElutionPeak& strongest_peak() const;
  // The monoisotopic peak of the highest quality.
  const ElutionPeak& best_peak() const;
};

// Joins species that co-elute and are common adducts of one molecule;
// co-eluting is not enough. The groups are in order of time.
std::vector<IonGroup> GroupAdducts(std::vector<IonSpecies> species,
                                   const EicSeries& ms1, Polarity polarity);

// What a group's ions are, given what one of them is.
struct IonAnnotation {
  // One for each species. One that is no common adduct is named by its distance
  // from the given ion, as in "[M+H-132.042]+".
  std::vector<std::string> names;
  // How many are common adducts, the given ion included.
  int explained = 0;
};

IonAnnotation AnnotationOfIons(const IonGroup& group, size_t given,
                               const Adduct& adduct,
                               const MassTolerance& tolerance);

}  // namespace unmix

#endif  // UNMIX_CORE_IONS_ION_GROUPS_H_
