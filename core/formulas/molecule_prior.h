// How likely a formula is to be that of a metabolite, drug or contaminant,
// before anything is measured.

#ifndef UNMIX_CORE_FORMULAS_MOLECULE_PRIOR_H_
#define UNMIX_CORE_FORMULAS_MOLECULE_PRIOR_H_

#include "core/chem/formula.h"

namespace unmix {

// For its atoms other than C, H, N and O, beside a formula without any.
double LogPriorOfRareAtoms(const Formula& formula);

// The logarithm of its share of the molecules that have as many carbons.
double LogPriorOfMolecule(const Formula& molecule);

}  // namespace unmix

#endif  // UNMIX_CORE_FORMULAS_MOLECULE_PRIOR_H_
