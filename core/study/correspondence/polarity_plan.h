// core/study/correspondence: retention time alignment and correspondence. In
// come the features of all runs of one polarity; out goes a PolarityPlan, with
// each run's alignment and the compounds of the study.
//
// This file chooses the reference run. run_alignment.h gives each other run a
// warp of its times (time_warp.h), correspondence.h groups the aligned features
// across runs (feature_group.h), and consensus.h gathers those groups into
// compounds. covariation.h tests whether amounts go together across runs, and
// families.h joins the ions whose amounts do.

#ifndef UNMIX_CORE_STUDY_CORRESPONDENCE_POLARITY_PLAN_H_
#define UNMIX_CORE_STUDY_CORRESPONDENCE_POLARITY_PLAN_H_

#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <vector>

#include "absl/functional/function_ref.h"
#include "absl/status/statusor.h"
#include "core/base/context.h"
#include "core/deconvolution/segment_plan.h"
#include "core/study/correspondence/consensus.h"

namespace unmix {

// The file that holds a run of the study.
using RunFiles = absl::FunctionRef<std::filesystem::path(int run)>;

struct PlannedRun {
  // Its index in the study.
  int run = 0;
  // A blank or a standard, which shares few compounds with the samples.
  bool in_solvent = false;
  StoredAcquisition stored;
  RunAlignment alignment = {};
  // In the file of the plan.
  PartOffset detections = 0;

  UNMIX_ARCHIVED(run, in_solvent, stored, alignment, detections)
};

struct PolarityPlan {
  // In an order that follows from their contents, so that no result depends on
  // the order in which they were given.
  std::vector<PlannedRun> runs;
  // The index among them of the run that the others are aligned to.
  size_t reference = 0;
  // And of the one that was given first, whose times are reported.
  size_t first = 0;
  FeatureScales scales;
  // The reference's, with the windows of all runs.
  PickedAcquisition instrument;
  std::vector<StudyCompound> compounds;
  int64_t rare_features = 0;

  const PlannedRun& first_run() const { return runs[first]; }

  std::vector<SegmentPlan> Segments() const;

  // For each block of the plan, which are MS1 and then the windows, the same
  // one of `run`; or -1.
  std::vector<int> BlocksIn(const PlannedRun& run) const;

  UNMIX_ARCHIVED(runs, reference, first, scales, instrument, compounds,
                 rare_features)
};

// How the features of runs are compared, and gathered into compounds.
struct FeatureMatcher {
  FeatureSimilarity similarity;
  // Fails only if cancelled.
  absl::StatusOr<Consensus> (*find_compounds)(
      std::span<const AlignedFeatures> runs, const FeatureScales& scales,
      const Context& context);
};

// For features that are ions with their isotopes.
extern const FeatureMatcher kMatcherOfIons;

// Aligns `runs`, which are not empty, and finds their compounds. The reference
// is the run that is most like the others, since the first may well be a blank.
absl::StatusOr<PolarityPlan> PlanPolarity(std::vector<PlannedRun> runs,
                                          const FeatureMatcher& matcher,
                                          RunFiles files, PartWriter& writer,
                                          Context& context);

}  // namespace unmix

#endif  // UNMIX_CORE_STUDY_CORRESPONDENCE_POLARITY_PLAN_H_
