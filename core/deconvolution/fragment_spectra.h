// Making the MS2 spectrum of an ion fit to be searched.

#ifndef UNMIX_CORE_DECONVOLUTION_FRAGMENT_SPECTRA_H_
#define UNMIX_CORE_DECONVOLUTION_FRAGMENT_SPECTRA_H_

#include <cmath>
#include <cstddef>
#include <vector>

#include "core/deconvolution/fit/blocks.h"
#include "core/deconvolution/fit/elution_profile.h"
#include "core/deconvolution/unmixed_compound.h"
#include "core/ions/isotopes.h"
#include "core/peaks/picked_acquisition.h"

namespace unmix {

// Less likely fragments are left out of a spectrum.
inline bool IsLikely(const Loading& loading) {
  // Under a half, so that a fragment in doubt between two or three compounds
  // goes to each.
  constexpr double kMinProbability = 0.3;
  return loading.probability >= kMinProbability;
}

// Similarities go by about the root of an intensity, and so would make too much
// of a doubtful fragment at its mean height.
inline double HeightInSpectrum(const Loading& loading) {
  return loading.height * std::sqrt(loading.probability);
}

// Sorts `fragments` and sums those of one mass. Drops those heavier than their
// precursor, and the 13C peaks that a wide window lets in and no library has.
Spectrum TidyFragments(Spectrum fragments, const IonSpecies& precursor,
                       double tolerance_ppm);

// The windows of the monoisotopic peak or, failing those, of a taller isotope,
// which a method may target in a compound with chlorine or bromine.
std::vector<size_t> WindowsIsolatingSpecies(
    const PickedAcquisition& acquisition, const IonSpecies& species);

// Gives `ion` the data-dependent scan of `species` that was taken nearest to
// the `top` of its profile, scaled to that top. One scan cannot be unmixed.
void ReadDependentScan(const PickedAcquisition& acquisition,
                       const IonSpecies& species, const ElutionProfile& profile,
                       double top, UnmixedIon& ion);

}  // namespace unmix

#endif  // UNMIX_CORE_DECONVOLUTION_FRAGMENT_SPECTRA_H_
