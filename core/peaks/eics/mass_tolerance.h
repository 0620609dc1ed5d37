#ifndef UNMIX_CORE_PEAKS_EICS_MASS_TOLERANCE_H_
#define UNMIX_CORE_PEAKS_EICS_MASS_TOLERANCE_H_

#include <algorithm>

#include "core/chem/spectrum.h"

namespace unmix {

// How far a centroid may lie from its ion's m/z: the wider of two limits.
struct MassTolerance {
  double ppm = 0;
  // For unit resolution, and for masses that a file holds in coarse steps.
  double da = 0;

  double DaAt(double mz) const { return std::max(da, PpmToDa(ppm, mz)); }
  double PpmAt(double mz) const { return std::max(ppm, 1e6 * da / mz); }
};

}  // namespace unmix

#endif  // UNMIX_CORE_PEAKS_EICS_MASS_TOLERANCE_H_
