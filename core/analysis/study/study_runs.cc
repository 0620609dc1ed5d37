#include "core/analysis/study/study_runs.h"

#include <set>
#include <utility>

#include "absl/strings/str_cat.h"
#include "core/base/errors.h"
#include "core/base/status_macros.h"

namespace unmix {

absl::StatusOr<std::vector<StudyRun>> DescribeRuns(
    const std::vector<InputFile>& files, const std::optional<RunSheet>& sheet,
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
  if (!sheet) return runs;
  std::vector<StudySample> samples(runs.begin(), runs.end());
  UNMIX_RETURN_IF_ERROR(ApplyRunSheet(*sheet, samples, warnings));
  for (size_t r = 0; r < runs.size(); ++r)
    runs[r] = {std::move(samples[r]), runs[r].file};
  return runs;
}

}  // namespace unmix
