// Smoothing a chromatogram, and reading widths from it. Scans need not be
// evenly spaced.

#ifndef UNMIX_CORE_PEAKS_EICS_SMOOTHING_H_
#define UNMIX_CORE_PEAKS_EICS_SMOOTHING_H_

#include <optional>
#include <span>
#include <vector>

namespace unmix {

// A kernel's standard deviation over the width of the peaks that it is for. It
// lowers them by 7%, and leaves the valley between two that are a width apart.
inline constexpr double kSmoothingWidths = 1.0 / 6;

// Replaces what no peak of `width_scans` at half height can do: a scan far
// above both its neighbours, and a few that are lost between strong ones.
void ReplaceSpikesAndDropouts(double width_scans, double floor,
                              std::vector<double>& levels);

// By a bell-shaped kernel. `seconds` ascend, one for each value.
std::vector<double> Smooth(std::span<const double> values,
                           std::span<const double> seconds,
                           double sigma_seconds);

// The width at half height that a peak had before Smooth() gave it this one.
double UnsmoothedWidth(double fwhm_seconds, double sigma_seconds);

// When `values` first fall to `level` on the way from the index `from` to `to`.
std::optional<double> CrossingOf(std::span<const double> values,
                                 std::span<const double> seconds, int from,
                                 int to, double level);

}  // namespace unmix

#endif  // UNMIX_CORE_PEAKS_EICS_SMOOTHING_H_
