// Invented molecules whose masses and fragments behave as real ones do.

#ifndef UNMIX_CORE_SIMULATE_MOLECULES_H_
#define UNMIX_CORE_SIMULATE_MOLECULES_H_

#include <random>
#include <string>

#include "core/chem/spectrum.h"

namespace unmix {

struct Molecule {
  int carbon = 0;
  int hydrogen = 0;
  int nitrogen = 0;
  int oxygen = 0;

  std::string Formula() const;
  double ProtonatedMz() const;
};

// A molecule whose [M+H]+ lies within the given range, which must overlap
// 120 to 500.
Molecule DrawMolecule(double low_mz, double high_mz, std::mt19937_64& random);

// Fragments that are parts of `molecule`, so that molecules share their lighter
// ones. The intensities sum to 1.
Spectrum DrawFragments(const Molecule& molecule, std::mt19937_64& random);

}  // namespace unmix

#endif  // UNMIX_CORE_SIMULATE_MOLECULES_H_
