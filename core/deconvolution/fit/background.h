#ifndef UNMIX_CORE_DECONVOLUTION_FIT_BACKGROUND_H_
#define UNMIX_CORE_DECONVOLUTION_FIT_BACKGROUND_H_

#include <vector>

#include "core/deconvolution/fit/blocks.h"

namespace unmix {

// Sets `levels` to the slowly changing part of what `model` leaves of a
// channel, at each of its scans. That includes an ion so near the floor that it
// comes and goes. `fwhm_seconds` is the usual width of a peak.
void EstimateBackground(const Block& block, const Channel& channel,
                        const std::vector<double>& model, double fwhm_seconds,
                        std::vector<double>& levels);

}  // namespace unmix

#endif  // UNMIX_CORE_DECONVOLUTION_FIT_BACKGROUND_H_
