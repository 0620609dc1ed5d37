// What the fragment scans show of the instrument that recorded them.

#ifndef UNMIX_CORE_PEAKS_INSTRUMENT_MS2_ESTIMATES_H_
#define UNMIX_CORE_PEAKS_INSTRUMENT_MS2_ESTIMATES_H_

#include <span>

#include "core/run/scan_series.h"

namespace unmix {

// How near two ions are when the analyser makes one centroid of them, judged
// from how near centroids come. 0 if the scans are too sparse to tell.
double EstimateBlendPpm(std::span<const ScanSeries> series);

// The signal in MS2 over that of the isolated ions in MS1. It depends on how
// the instrument shares out its time, and scales its intensities.
double EstimateFragmentYield(const ScanSeries& ms1,
                             std::span<const ScanSeries> ms2);

// Distinct light fragments from all over the run, well above the noise.
Spectrum SampleFragments(std::span<const ScanSeries> series);

}  // namespace unmix

#endif  // UNMIX_CORE_PEAKS_INSTRUMENT_MS2_ESTIMATES_H_
