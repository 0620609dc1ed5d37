// Detector saturation shows where an ion rises less than its own 13C peak does.

#ifndef UNMIX_CORE_PEAKS_EICS_SATURATED_IONS_H_
#define UNMIX_CORE_PEAKS_EICS_SATURATED_IONS_H_

#include <optional>
#include <span>
#include <vector>

#include "core/peaks/eics/eics.h"
#include "core/stats/saturation.h"

namespace unmix {

// The curve under which the tallest ions keep the ratio to their isotopes, or
// the ceiling on which several of them lie flat. Linear unless the run clearly
// shows either. A given `ceiling` is taken as it is, and 0 stands for none.
Saturation EstimateSaturation(const ScanSeries& scans,
                              std::span<const Eic> eics,
                              const MassTolerance& tolerance, double floor,
                              std::optional<double> ceiling);

// Gives `eics` the intensities that a linear detector would have recorded. A
// clipped top is rebuilt from an isotope, at the ratio of the two on the
// flanks. Without one it stays flat, at the clip level. Since saturation also
// shifts masses, the top takes the m/z of the flanks.
void UndoSaturation(const Saturation& saturation,
                    const MassTolerance& tolerance, double floor,
                    std::vector<Eic>& eics);

}  // namespace unmix

#endif  // UNMIX_CORE_PEAKS_EICS_SATURATED_IONS_H_
