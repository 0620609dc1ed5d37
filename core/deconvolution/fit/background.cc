#include "core/deconvolution/fit/background.h"

#include <algorithm>
#include <cstddef>

#include "core/deconvolution/fit/blocks.h"
#include "core/stats/quantile.h"

namespace unmix {

BaselineCurve::BaselineCurve(const Block& block, const Channel& channel,
                             double fwhm_seconds)
    : scans_(channel.intensities.size()) {
  // Low enough to lie between the peaks of a common fragment.
  constexpr double kQuantile = 0.15;
  // The share of the scans that a background ion has a centroid in, at least.
  constexpr double kMinPresence = 0.9;
  const std::vector<float>& recorded = channel.intensities;
  const double widths = (block.seconds[channel.end_scan() - 1] -
                         block.seconds[channel.first_scan]) /
                        fwhm_seconds;
  const auto pieces =
      std::min(static_cast<size_t>(widths / kBackgroundPieceWidths),
               scans_ / kMinBackgroundPieceScans);
  if (pieces < 2 || static_cast<double>(std::ranges::count(recorded, 0)) >
                        (1 - kMinPresence) * static_cast<double>(scans_))
    return;
  for (size_t piece = 0; piece < pieces; ++piece)
    levels_.push_back(std::max(
        0.0, Quantile({recorded.begin() +
                           static_cast<ptrdiff_t>(scans_ * piece / pieces),
                       recorded.begin() + static_cast<ptrdiff_t>(
                                              scans_ * (piece + 1) / pieces)},
                      kQuantile)));
}

}  // namespace unmix
