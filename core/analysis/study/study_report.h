// How each run of a study fared.

#ifndef UNMIX_CORE_ANALYSIS_STUDY_STUDY_REPORT_H_
#define UNMIX_CORE_ANALYSIS_STUDY_STUDY_REPORT_H_

#include <span>
#include <string>
#include <vector>

#include "core/analysis/study/study_plan.h"

namespace unmix {

// Sets all of `result` but its analysis and its areas, and adds the
// warnings that go with it.
void ReportRuns(const StudyPlan& plan, std::span<const StudyRun> runs,
                StudyResult& result, std::vector<std::string>& warnings);

// What reading the runs warned of, with each kind of warning once.
void AddWarningsOfRuns(std::span<const StudyRun> runs,
                       std::span<const RunRecord> records,
                       std::vector<std::string>& warnings);

}  // namespace unmix

#endif  // UNMIX_CORE_ANALYSIS_STUDY_STUDY_REPORT_H_
