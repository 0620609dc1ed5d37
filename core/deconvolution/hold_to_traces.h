// Unmixing corrects a plain integration, and must never do worse than that.

#ifndef UNMIX_CORE_DECONVOLUTION_HOLD_TO_TRACES_H_
#define UNMIX_CORE_DECONVOLUTION_HOLD_TO_TRACES_H_

#include <span>

#include "core/ms/ion_groups.h"
#include "core/ms/unmixed_compound.h"

namespace unmix {

// Where the fit is far from what was recorded of one of the group's ions, gives
// `compound` the height and area of that ion's trace instead; for the main ion,
// its time and profile too. An ion that neighbours explain loses its height.
//
// `of_others` has, for each species, what the fit gives to other compounds at
// the apex of its peak.
void HoldToTraces(const TracedSeries& ms1, const IonGroup& group,
                  std::span<const double> of_others, UnmixedCompound& compound);

}  // namespace unmix

#endif  // UNMIX_CORE_DECONVOLUTION_HOLD_TO_TRACES_H_
