#ifndef UNMIX_CORE_RUN_CENTROIDING_H_
#define UNMIX_CORE_RUN_CENTROIDING_H_

#include "core/ms/spectrum.h"

namespace unmix {

// The peaks of a profile scan, each with the centre of its upper half and its
// height. Stretches of zeros may be left out of `samples`.
Spectrum PickCentroids(const Spectrum& samples);

// Whether the strongest peak is drawn by evenly spaced samples. Converters may
// leave out or misstate the mode.
bool LooksLikeProfile(const Spectrum& peaks);

}  // namespace unmix

#endif  // UNMIX_CORE_RUN_CENTROIDING_H_
