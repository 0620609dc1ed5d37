// Rounding to whole masses, as libraries of electron-impact spectra have them.

#ifndef UNMIX_CORE_CHEM_NOMINAL_MASS_H_
#define UNMIX_CORE_CHEM_NOMINAL_MASS_H_

#include <cmath>

#include "core/chem/spectrum.h"

namespace unmix {

// How far below its nominal mass an ion may lie. Less than half, since
// hydrogens put most organic ions above theirs.
inline constexpr double kBelowNominalMassDa = 0.35;

inline double NominalMass(double mz) {
  return std::floor(mz + kBelowNominalMassDa);
}

// With the peaks of each nominal mass summed.
inline Spectrum AtNominalMasses(const Spectrum& peaks) {
  Spectrum summed;
  for (const Peak& peak : peaks) {
    if (summed.empty() || summed.back().mz != NominalMass(peak.mz))
      summed.push_back({NominalMass(peak.mz), 0});
    summed.back().intensity += peak.intensity;
  }
  return summed;
}

}  // namespace unmix

#endif  // UNMIX_CORE_CHEM_NOMINAL_MASS_H_
