// Which compounds of aligned runs are the same, by their spectra.

#ifndef UNMIX_CORE_STUDY_BY_SHAPE_SPECTRUM_MATCHER_H_
#define UNMIX_CORE_STUDY_BY_SHAPE_SPECTRUM_MATCHER_H_

#include "core/study/correspondence/polarity_plan.h"

namespace unmix {

// For features that are whole compounds, each with its `spectrum`.
extern const FeatureMatcher kMatcherOfSpectra;

}  // namespace unmix

#endif  // UNMIX_CORE_STUDY_BY_SHAPE_SPECTRUM_MATCHER_H_
