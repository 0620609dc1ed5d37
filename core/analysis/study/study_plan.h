// The output of aligning a study.

#ifndef UNMIX_CORE_ANALYSIS_STUDY_STUDY_PLAN_H_
#define UNMIX_CORE_ANALYSIS_STUDY_STUDY_PLAN_H_

#include <span>
#include <string>
#include <vector>

#include "core/analysis/study/study_method.h"
#include "core/analysis/study/study_runs.h"

namespace unmix {

struct StudyPlan {
  // The first is the one that most runs have most scans of.
  std::vector<PolarityPlan> polarities;
  // By run. Empty for one that is used.
  std::vector<std::string> errors;
  // By run, the index of the task whose reading of it is used.
  std::vector<int> read_by;
  Grouping grouping = Grouping::kMass;

  int reference_run() const {
    return polarities[0].runs[polarities[0].reference].run;
  }

  UNMIX_ARCHIVED(polarities, errors, read_by, grouping)
};

// `records` has one for each of `runs`. They are of one kind. A run that could
// not be read is an error unless `skip_unreadable`.
absl::StatusOr<StudyPlan> PlanStudy(std::span<const StudyRun> runs,
                                    std::vector<RunRecord> records,
                                    bool skip_unreadable, RunFiles files,
                                    PartWriter& writer, Context& context);

}  // namespace unmix

#endif  // UNMIX_CORE_ANALYSIS_STUDY_STUDY_PLAN_H_
