#ifndef UNMIX_CORE_FORMULAS_MASS_ERROR_H_
#define UNMIX_CORE_FORMULAS_MASS_ERROR_H_

#include <algorithm>
#include <cmath>

#include "core/chem/spectrum.h"

namespace unmix {

// Student's t of three degrees of freedom at `z` scales. Measured masses and
// heights have outliers, which a normal error would let decide.
inline double HeavyTailedDensity(double z) {
  constexpr double kAtZero = 0.3676;
  const double base = 1 + z * z / 3;
  return kAtZero / (base * base);
}

// How measured masses lie around the true ones.
struct MassError {
  double Corrected(double mz) const { return mz - PpmToDa(offset_ppm, mz); }

  double SigmaDa(double mz) const {
    // Under this m/z, errors hardly shrink with the mass any more.
    constexpr double kLightMz = 150;
    return PpmToDa(sigma_ppm, std::max(mz, kLightMz));
  }

  // How far to look for a formula.
  double ReachDa(double mz) const {
    // It holds 98% of the errors.
    constexpr double kSigmas = 4.5;
    // What AsCarbonAndHydrogen() can tell apart.
    constexpr double kMostDa = 0.035;
    return std::min(kSigmas * SigmaDa(mz), kMostDa);
  }

  double offset_ppm = 0;
  double sigma_ppm = 0;
};

}  // namespace unmix

#endif  // UNMIX_CORE_FORMULAS_MASS_ERROR_H_
