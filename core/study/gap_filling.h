// Integrates the raw EIC of a run where a peak should be.

#ifndef UNMIX_CORE_STUDY_GAP_FILLING_H_
#define UNMIX_CORE_STUDY_GAP_FILLING_H_

#include <cstddef>

#include "core/deconvolution/fit/joint_nmf.h"
#include "core/study/measurement.h"

namespace unmix {

// The area above the background, across `shape` at `seconds`. Where other
// compounds give the channel signal too, the fit only divides each scan among
// them. `view` is of `channel`, and `component` is one of its candidates.
//
// The result is absent if that leaves nothing, and otherwise filled.
Measurement IntegrateEic(const Block& block, const Channel& channel,
                         const ChannelView& view, const ChannelFit& fit,
                         int component, const ElutionProfile& shape,
                         double seconds);

}  // namespace unmix

#endif  // UNMIX_CORE_STUDY_GAP_FILLING_H_
