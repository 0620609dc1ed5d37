#ifndef UNMIX_CORE_PEAKS_IONIZATION_H_
#define UNMIX_CORE_PEAKS_IONIZATION_H_

#include <span>

#include "core/ms/scan_series.h"
#include "core/peaks/clear_peaks.h"
#include "core/peaks/peak_options.h"

namespace unmix {

enum class Ionization { kSoft, kElectronImpact };

// Electron impact, if the clear peaks come with many ions, and light ones.
// Electrospray gives a compound few, whatever its background is like.
Ionization EstimateIonization(const ScanSeries& scans,
                              std::span<const ClearPeak> peaks,
                              MassResolution resolution);

}  // namespace unmix

#endif  // UNMIX_CORE_PEAKS_IONIZATION_H_
