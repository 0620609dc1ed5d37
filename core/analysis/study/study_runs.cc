#include "core/analysis/study/study_runs.h"

#include <set>

#include "absl/strings/str_cat.h"
#include "core/base/errors.h"
#include "core/io/lists/sample_names.h"

namespace unmix {

std::vector<StudyRun> NameRuns(const std::vector<InputFile>& files,
                               std::vector<std::string>& warnings) {
  std::vector<StudyRun> runs;
  std::set<std::string> stems;
  for (const InputFile& file : files)
    stems.insert(
        runs.emplace_back(StudyRun{{StemOfRun(file.name), ""}, file}).name);
  std::set<std::string> seen;
  std::vector<std::string> renamed;
  for (StudyRun& run : runs) {
    if (seen.insert(run.name).second) continue;
    int number = 2;
    while (!stems.insert(absl::StrCat(run.name, "_", number)).second) ++number;
    absl::StrAppend(&run.name, "_", number);
    renamed.push_back(run.file.name = run.name);
  }
  if (!renamed.empty())
    warnings.push_back(absl::StrCat(
        "Runs that have the name of an earlier one, and were numbered: ",
        renamed.size(), ", the first as ", Quoted(renamed.front()), "."));
  return runs;
}

}  // namespace unmix
