#ifndef UNMIX_CORE_ANALYSIS_STUDY_STUDY_RUNS_H_
#define UNMIX_CORE_ANALYSIS_STUDY_STUDY_RUNS_H_

#include <string>
#include <vector>

#include "core/base/labels.h"
#include "core/io/input_file.h"

namespace unmix {

struct StudyRun : StudySample {
  InputFile file;
};

// Names the runs. They have no class yet.
std::vector<StudyRun> NameRuns(const std::vector<InputFile>& files,
                               std::vector<std::string>& warnings);

}  // namespace unmix

#endif  // UNMIX_CORE_ANALYSIS_STUDY_STUDY_RUNS_H_
