// core/study/by_shape: a study of compounds whose ions were grouped by shape,
// as in GC-MS. spectrum_matcher.h finds which compounds of the runs are the
// same. This file fits one spectrum to all runs, and measures each compound by
// the ions that are its own in all of them.

#ifndef UNMIX_CORE_STUDY_BY_SHAPE_JOINT_SPECTRA_H_
#define UNMIX_CORE_STUDY_BY_SHAPE_JOINT_SPECTRA_H_

#include <vector>

#include "absl/status/statusor.h"
#include "core/study/joint_compound.h"

namespace unmix {

// As UnmixJointly(). The measured ions are the quantifier and the qualifiers.
absl::StatusOr<std::vector<JointCompound>> UnmixSpectraJointly(
    const PolarityPlan& plan, const SegmentPlan& segment,
    const StudyFiles& files, const Context& context);

}  // namespace unmix

#endif  // UNMIX_CORE_STUDY_BY_SHAPE_JOINT_SPECTRA_H_
