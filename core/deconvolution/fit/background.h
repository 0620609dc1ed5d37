// The baseline of a channel, under the peaks that are fitted to it.

#ifndef UNMIX_CORE_DECONVOLUTION_FIT_BACKGROUND_H_
#define UNMIX_CORE_DECONVOLUTION_FIT_BACKGROUND_H_

#include <vector>

namespace unmix {

struct Block;
struct Channel;

// A background is piecewise linear. Its pieces are several peak widths and
// several scans long, or it could follow a peak or the noise.
inline constexpr double kBackgroundPieceWidths = 6;
inline constexpr int kMinBackgroundPieceScans = 8;

// Sets `levels` to the slowly changing part of what `model` leaves of a
// channel, at each of its scans. That includes an ion so near the floor that it
// comes and goes. `fwhm_seconds` is the usual width of a peak.
void EstimateBackground(const Block& block, const Channel& channel,
                        const std::vector<double>& model, double fwhm_seconds,
                        std::vector<double>& levels);

}  // namespace unmix

#endif  // UNMIX_CORE_DECONVOLUTION_FIT_BACKGROUND_H_
