// Whether a run is of electron impact (GC-MS) or of a soft source (LC-MS).

#ifndef UNMIX_CORE_PEAKS_INSTRUMENT_IONIZATION_H_
#define UNMIX_CORE_PEAKS_INSTRUMENT_IONIZATION_H_

#include <span>

#include "core/peaks/instrument/clear_peaks.h"
#include "core/peaks/instrument/peak_options.h"
#include "core/run/scan_series.h"

namespace unmix {

// Electron impact gives many fragments under this, and electrospray few ions.
inline constexpr double kLightIonMz = 100;

struct IonizationEstimate {
  Ionization ionization = Ionization::kSoft;
  // Whether the run might as well be of the other kind.
  bool in_doubt = false;
};

// Electron impact, if the clear peaks come with many ions, light ones, or ones
// that recur from compound to compound. Electrospray gives a compound few,
// whatever its background is like.
IonizationEstimate EstimateIonization(const ScanSeries& scans,
                                      std::span<const ClearPeak> peaks,
                                      MassResolution resolution);

}  // namespace unmix

#endif  // UNMIX_CORE_PEAKS_INSTRUMENT_IONIZATION_H_
