// Chooses the EIC peaks whose shapes start the components.

#ifndef UNMIX_CORE_DECONVOLUTION_BY_SHAPE_MODEL_PEAKS_H_
#define UNMIX_CORE_DECONVOLUTION_BY_SHAPE_MODEL_PEAKS_H_

#include <vector>

#include "core/base/context.h"
#include "core/peaks/survey.h"

namespace unmix {

// One peak for each compound, in order of time: the purest, of which the others
// are copies or mixtures. Their number is the rank. The result is incomplete if
// `context` is cancelled.
std::vector<ElutionPeak> ChooseModelPeaks(const Survey& survey,
                                          const Context& context);

}  // namespace unmix

#endif  // UNMIX_CORE_DECONVOLUTION_BY_SHAPE_MODEL_PEAKS_H_
