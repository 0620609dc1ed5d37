// An isomer that lies a little over a width from a taller one has hardly a
// valley before it. Its own bend shows it far more clearly.

#ifndef UNMIX_CORE_PEAKS_SHOULDERS_H_
#define UNMIX_CORE_PEAKS_SHOULDERS_H_

#include <optional>
#include <span>

#include "core/stats/noise_model.h"

namespace unmix {

// Indices into a chromatogram.
struct Shoulder {
  int apex = 0;
  // Where it is parted from the taller peak.
  int valley = 0;
};

// A shoulder of the usual width on the way from `apex` to the index `limit`.
// `places` are the times of `levels`, in usual widths.
std::optional<Shoulder> FindShoulder(std::span<const double> levels,
                                     std::span<const double> places, int apex,
                                     int limit, const NoiseModel& noise);

}  // namespace unmix

#endif  // UNMIX_CORE_PEAKS_SHOULDERS_H_
