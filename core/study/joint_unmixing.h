// core/study: factorizes a segment across all runs of a study, which also does
// the gap filling. In come the stored runs and the compounds that
// correspondence/ found; out goes one spectrum for each compound, and its
// measurement in each run (measurement.h).
//
// run_members.h has what each run found by itself, and segment_model.h makes of
// that the heights that the runs share, at the masses that shared_channels.h
// chooses. Two steps of core/deconvolution/fit then alternate: the amounts of
// each run, whose EICs run_blocks.h extracts, and the heights for all runs.
// coelution_search.h splits what turns out to be two compounds. A peak that a
// run did not detect is integrated by gap_filling.h, and joint_compound.h
// follows a compound through the runs. This file does all that for ions that
// were grouped by mass, and by_shape/ for whole spectra.
//
// A finished study is an AreaTable (area_table.h), with a run_report.h for each
// run.

#ifndef UNMIX_CORE_STUDY_JOINT_UNMIXING_H_
#define UNMIX_CORE_STUDY_JOINT_UNMIXING_H_

#include <cstddef>
#include <vector>

#include "absl/status/statusor.h"
#include "core/base/context.h"
#include "core/study/joint_compound.h"
#include "core/study/measurement.h"
#include "core/study/segment_model.h"

namespace unmix {

// Gives the compounds that the segment owns one spectrum each, and an amount
// and a profile in each run.
absl::StatusOr<std::vector<JointCompound>> UnmixJointly(
    const PolarityPlan& plan, const SegmentPlan& segment,
    const StudyFiles& files, const Context& context);

}  // namespace unmix

#endif  // UNMIX_CORE_STUDY_JOINT_UNMIXING_H_
