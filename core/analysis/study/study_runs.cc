#include "core/analysis/study/study_runs.h"

#include <map>
#include <set>

#include "absl/strings/str_cat.h"
#include "core/base/errors.h"

namespace unmix {
namespace {

absl::Status ApplyRunSheet(const RunSheet& sheet, std::vector<StudyRun>& runs,
                           std::vector<std::string>& warnings) {
  std::map<std::string, const RunSheet::Row*> rows;
  for (const RunSheet::Row& row : sheet.rows) {
    const RunSheet::Row& first =
        *rows.emplace(StemOfRun(row.run), &row).first->second;
    if (first.class_name != row.class_name || first.type != row.type)
      return MalformedFileError(
          absl::StrCat(row.place, ": the run ", Quoted(row.run),
                       " is listed again, with another class or type. Keep one "
                       "of its rows, or give the files different names."));
  }
  std::vector<std::string> unlisted;
  for (StudyRun& run : runs) {
    const auto found = rows.extract(run.name);
    if (found.empty()) {
      unlisted.push_back(run.name);
      continue;
    }
    run.class_name = found.mapped()->class_name;
    run.type = found.mapped()->type;
  }
  if (unlisted.size() == runs.size())
    return UnsuitableDataError(absl::StrCat(
        sheet.name, ": none of its runs, such as ",
        Quoted(sheet.rows.front().run), ", is one of the study, such as ",
        Quoted(runs.front().file.name),
        ". Name them as their files, in a column \"filename\"."));
  if (!unlisted.empty())
    warnings.push_back(absl::StrCat(sheet.name,
                                    ": runs that it does not list, and that "
                                    "count as samples without a class: ",
                                    unlisted.size(), ", the first ",
                                    Quoted(unlisted.front()), "."));
  if (!rows.empty())
    warnings.push_back(absl::StrCat(
        sheet.name, ": runs that the study does not have: ", rows.size(),
        ", such as ", Quoted(rows.begin()->second->run), "."));
  return absl::OkStatus();
}

}  // namespace

absl::StatusOr<std::vector<StudyRun>> DescribeRuns(
    const std::vector<InputFile>& files, const std::optional<RunSheet>& sheet,
    std::vector<std::string>& warnings) {
  std::vector<StudyRun> runs;
  std::set<std::string> stems;
  for (const InputFile& file : files)
    stems.insert(
        runs.emplace_back(StudyRun{file, StemOfRun(file.name), ""}).name);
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
  if (const absl::Status status =
          sheet ? ApplyRunSheet(*sheet, runs, warnings) : absl::OkStatus();
      !status.ok())
    return status;
  return runs;
}

}  // namespace unmix
