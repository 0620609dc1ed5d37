// The spectrum of an ion from the data-dependent scans around it.

#ifndef UNMIX_CORE_DECONVOLUTION_DEPENDENT_SPECTRA_H_
#define UNMIX_CORE_DECONVOLUTION_DEPENDENT_SPECTRA_H_

#include <span>

#include "core/deconvolution/fit/elution_profile.h"
#include "core/deconvolution/unmixed_compound.h"
#include "core/ions/isotopes.h"
#include "core/peaks/picked_acquisition.h"

namespace unmix {

// A component's part in an MS1 EIC.
struct FittedIon {
  double mz = 0;
  int component = 0;
  // Times the profile.
  double height = 0;
  const ElutionProfile* profile = nullptr;
};

// Gives `ion` the fragments of `species` at the top of its profile, and its
// purity. Each fragment is fitted, across the scans of the ion and of what was
// isolated with it, to the amounts that MS1 shows in their windows. So a
// neighbour's part is taken out only where the scans hold the two in different
// ratios. `ions` are those near its mass, its own among them.
void ReadDependentScans(const PickedAcquisition& acquisition,
                        std::span<const FittedIon> ions, int component,
                        const ElutionProfile& profile,
                        const IonSpecies& species, UnmixedIon& ion);

}  // namespace unmix

#endif  // UNMIX_CORE_DECONVOLUTION_DEPENDENT_SPECTRA_H_
