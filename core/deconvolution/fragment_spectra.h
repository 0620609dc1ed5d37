// Making the MS2 spectrum of an ion fit to be searched.

#ifndef UNMIX_CORE_DECONVOLUTION_FRAGMENT_SPECTRA_H_
#define UNMIX_CORE_DECONVOLUTION_FRAGMENT_SPECTRA_H_

#include <cmath>
#include <cstddef>
#include <span>
#include <vector>

#include "absl/functional/function_ref.h"
#include "core/deconvolution/fit/blocks.h"
#include "core/deconvolution/unmixed_compound.h"
#include "core/ions/isotopes.h"
#include "core/peaks/picked_acquisition.h"

namespace unmix {

// Less likely fragments are left out of a spectrum.
inline bool IsLikely(const Loading& loading) {
  // Well under a half, so that a fragment in doubt between a few compounds goes
  // to each.
  constexpr double kMinProbability = 0.2;
  return loading.probability >= kMinProbability;
}

// Similarities go by about the root of an intensity, and so would make too much
// of a doubtful fragment at its mean height.
inline double HeightInSpectrum(const Loading& loading) {
  return loading.height * std::sqrt(loading.probability);
}

// Whether a loading is in doubt, and so is another of its channel's `loadings`
// that would give the same peak. `level_of` is a component's profile at the
// apex of this one.
bool IsShared(const Loading& loading, std::span<const Loading> loadings,
              absl::FunctionRef<double(int component)> level_of);

struct Fragment {
  Peak peak;
  bool shared = false;
};

// Gives `ion` the fragments, summed where they are of one mass. Drops those
// heavier than their precursor, and the 13C peaks that a wide window lets in.
void SetFragments(std::span<const Fragment> fragments,
                  const IonSpecies& precursor, double tolerance_ppm,
                  UnmixedIon& ion);

// The windows of the monoisotopic peak or, failing those, of a taller isotope,
// which a method may target in a compound with chlorine or bromine.
std::vector<size_t> WindowsIsolatingSpecies(
    const PickedAcquisition& acquisition, const IonSpecies& species);

}  // namespace unmix

#endif  // UNMIX_CORE_DECONVOLUTION_FRAGMENT_SPECTRA_H_
