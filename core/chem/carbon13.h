#ifndef UNMIX_CORE_CHEM_CARBON13_H_
#define UNMIX_CORE_CHEM_CARBON13_H_

#include "core/chem/spectrum.h"

namespace unmix {

// `peaks` without those that are the 13C isotope of a lighter one. A wide
// isolation window lets them in, and so did that of some libraries. Two peaks
// may be off by the wider of the two tolerances.
Spectrum WithoutCarbon13(const Spectrum& peaks, double tolerance_ppm,
                         double tolerance_da = 0);

}  // namespace unmix

#endif  // UNMIX_CORE_CHEM_CARBON13_H_
