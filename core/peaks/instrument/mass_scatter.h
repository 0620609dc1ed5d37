// How well an instrument measures masses.

#ifndef UNMIX_CORE_PEAKS_INSTRUMENT_MASS_SCATTER_H_
#define UNMIX_CORE_PEAKS_INSTRUMENT_MASS_SCATTER_H_

#include <span>

#include "core/peaks/eics/mass_tolerance.h"
#include "core/peaks/instrument/clear_peaks.h"
#include "core/peaks/instrument/peak_options.h"
#include "core/run/scan_series.h"

namespace unmix {

// A tolerance over the scatter of strong centroids. The weakest scatter about
// twice as far.
inline constexpr double kToleranceSigmas = 7;

// At unit resolution: as wide as can be without reaching the next mass.
inline constexpr MassTolerance kUnitTolerance = {0, 0.4};

// Unit, if the masses are written in coarse steps, wander within the clear
// peaks, or never come near each other in crowded scans.
MassResolution EstimateResolution(const ScanSeries& scans,
                                  std::span<const ClearPeak> peaks);

// The standard deviation of m/z in the upper parts of the peaks.
double MassScatterPpm(std::span<const ClearPeak> peaks);

// For accurate masses. It holds the clear peaks down to their feet.
MassTolerance EstimateTolerance(const ScanSeries& scans,
                                std::span<const ClearPeak> peaks, double floor);

// For scans without clear peaks, such as data-dependent ones: from how strong
// centroids move between consecutive scans. The series must be of one MS level.
double EstimateTolerancePpm(std::span<const ScanSeries> series);

}  // namespace unmix

#endif  // UNMIX_CORE_PEAKS_INSTRUMENT_MASS_SCATTER_H_
