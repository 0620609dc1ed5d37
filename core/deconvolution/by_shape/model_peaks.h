// Chooses the EIC peaks whose shapes start the components.

#ifndef UNMIX_CORE_DECONVOLUTION_BY_SHAPE_MODEL_PEAKS_H_
#define UNMIX_CORE_DECONVOLUTION_BY_SHAPE_MODEL_PEAKS_H_

#include <vector>

#include "core/base/context.h"
#include "core/deconvolution/fit/elution_profile.h"
#include "core/peaks/survey.h"

namespace unmix {

struct ModelPeak {
  // Its apex is corrected for the skew of the scans.
  ElutionPeak peak;
  ElutionProfile profile;
  // Whether it is what the run begins in. That is fitted, but is no compound.
  bool is_solvent_front = false;
};

// One peak for each compound that shows by itself in some EIC, in order of
// time: the purest, of which the others are copies or mixtures. The result is
// incomplete if `context` is cancelled.
std::vector<ModelPeak> ChooseModelPeaks(const Survey& survey,
                                        const Context& context);

}  // namespace unmix

#endif  // UNMIX_CORE_DECONVOLUTION_BY_SHAPE_MODEL_PEAKS_H_
