// Joins the ions that are common adducts and multimers of one molecule.

#ifndef UNMIX_CORE_IONS_ADDUCT_SEARCH_H_
#define UNMIX_CORE_IONS_ADDUCT_SEARCH_H_

#include <vector>

#include "core/ions/ion_groups.h"

namespace unmix {

// Whether the mass and the charge of `species` are those of this adduct.
bool IsIonOf(const IonSpecies& species, const Adduct& adduct,
             double neutral_mass, const MassTolerance& tolerance);

// Each species, tallest first, takes the annotation under which it and those
// that elute like it are likeliest, if that beats chance. The groups are in no
// order.
std::vector<IonGroup> GroupAdducts(const std::vector<IonSpecies>& species,
                                   const EicSeries& ms1, Polarity polarity);

}  // namespace unmix

#endif  // UNMIX_CORE_IONS_ADDUCT_SEARCH_H_
