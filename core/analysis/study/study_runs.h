#ifndef UNMIX_CORE_ANALYSIS_STUDY_STUDY_RUNS_H_
#define UNMIX_CORE_ANALYSIS_STUDY_STUDY_RUNS_H_

#include <optional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "core/io/input_file.h"
#include "core/io/tables/run_sheet.h"

namespace unmix {

struct StudyRun : StudySample {
  InputFile file;
};

// Names the runs, and gives each its row of the sheet. It is an error if the
// sheet lists none of them, or one in two ways.
absl::StatusOr<std::vector<StudyRun>> DescribeRuns(
    const std::vector<InputFile>& files, const std::optional<RunSheet>& sheet,
    std::vector<std::string>& warnings);

}  // namespace unmix

#endif  // UNMIX_CORE_ANALYSIS_STUDY_STUDY_RUNS_H_
