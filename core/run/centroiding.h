// From profile scans to centroids, and telling which of the two a scan holds.

#ifndef UNMIX_CORE_RUN_CENTROIDING_H_
#define UNMIX_CORE_RUN_CENTROIDING_H_

#include <optional>

#include "core/chem/spectrum.h"
#include "core/run/spectrum_mode.h"

namespace unmix {

// The peaks of a profile scan, each with the centre of its upper part and its
// height. Stretches of zeros may be left out of `samples`.
Spectrum PickCentroids(const Spectrum& samples);

// What a scan's strongest peak shows, if it is clear enough to show either.
// Converters may leave out or misstate the mode.
std::optional<SpectrumMode> ModeShownBy(const Spectrum& peaks);

}  // namespace unmix

#endif  // UNMIX_CORE_RUN_CENTROIDING_H_
