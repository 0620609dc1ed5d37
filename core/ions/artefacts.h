// Peaks that the analyser makes of a strong ion, and that are no ions.

#ifndef UNMIX_CORE_IONS_ARTEFACTS_H_
#define UNMIX_CORE_IONS_ARTEFACTS_H_

#include <vector>

#include "core/peaks/elution_peaks.h"

namespace unmix {

// The intensity of the EIC of `peak` when `other` is at its apex, or 0 if that
// is outside the peak.
double LevelUnder(const ElutionPeak& peak, const ElutionPeak& other,
                  const EicSeries& ms1);

// For each of `peaks`, which are in order of m/z, whether it is a side lobe of
// another or the detector's ringing after it.
std::vector<bool> FindArtefacts(const std::vector<ElutionPeak>& peaks,
                                const EicSeries& ms1);

}  // namespace unmix

#endif  // UNMIX_CORE_IONS_ARTEFACTS_H_
