#include "core/analysis/study/study_plan.h"

#include <algorithm>
#include <map>
#include <tuple>
#include <utility>

#include "absl/strings/str_cat.h"
#include "core/analysis/study/study_path.h"
#include "core/base/errors.h"
#include "core/base/status_macros.h"

namespace unmix {
namespace {

// The key that is most often there; of several, the earliest.
template <typename Key>
Key Commonest(const std::vector<Key>& keys) {
  std::map<Key, int> counts;
  for (const Key& key : keys) ++counts[key];
  return *std::ranges::max_element(keys, {},
                                   [&](const Key& key) { return counts[key]; });
}

absl::Status CheckUnreadable(std::span<const StudyRun> runs,
                             const std::vector<RunRecord>& records,
                             bool skip_unreadable) {
  // An error's text is limited.
  constexpr size_t kMaxNamed = 6;
  std::vector<size_t> failed;
  for (size_t r = 0; r < records.size(); ++r) {
    if (!records[r].error.empty()) failed.push_back(r);
  }
  const bool all_failed = failed.size() == runs.size();
  if (failed.empty() || (skip_unreadable && !all_failed))
    return absl::OkStatus();
  std::string message = records[failed[0]].error;
  if (all_failed) {
    message += " No other run can be used either.";
  } else {
    for (size_t i = 1; i < std::min(failed.size(), kMaxNamed); ++i)
      absl::StrAppend(&message, i == 1 ? " Nor can these be used: " : ", ",
                      Quoted(runs[failed[i]].file.name));
    if (failed.size() > kMaxNamed)
      absl::StrAppend(&message, " and ", failed.size() - kMaxNamed, " more");
    absl::StrAppend(&message, failed.size() > 1 ? "." : "",
                    " To go on with the other ", runs.size() - failed.size(),
                    ", set skip_unreadable_runs (--skip-unreadable-runs).");
  }
  return MakeError(absl::StatusCode::kInvalidArgument,
                   records[failed[0]].error_reason, message);
}

}  // namespace

absl::StatusOr<StudyPlan> PlanStudy(std::span<const StudyRun> runs,
                                    std::vector<RunRecord> records,
                                    bool skip_unreadable, RunFiles files,
                                    PartWriter& writer, Context& context) {
  UNMIX_RETURN_IF_ERROR(CheckUnreadable(runs, records, skip_unreadable));
  StudyPlan plan;
  std::vector<Polarity> stated;
  for (const RunRecord& record : records) {
    if (plan.errors.emplace_back(record.error).empty() &&
        record.acquisitions[0].instrument.polarity != Polarity::kUnknown)
      stated.push_back(record.acquisitions[0].instrument.polarity);
  }
  const Polarity usual =
      stated.empty() ? Polarity::kUnknown : Commonest(stated);
  // The usual polarity first. A run that states none is taken to have that.
  std::array<std::vector<PlannedRun>, 2> sides;
  for (int r = 0; r < std::ssize(records); ++r) {
    if (!records[r].error.empty()) continue;
    plan.grouping = records[r].grouping;
    for (StoredAcquisition& stored : records[r].acquisitions) {
      Polarity& polarity = stored.instrument.polarity;
      if (polarity == Polarity::kUnknown) polarity = usual;
      std::vector<PlannedRun>& side = sides[polarity == usual ? 0 : 1];
      if (side.empty() || side.back().run != r)
        side.push_back({r,
                        runs[r].type == SampleType::kBlank ||
                            NamesStandards(runs[r].class_name),
                        std::move(stored)});
    }
  }
  for (std::vector<PlannedRun>& side : sides) {
    if (side.empty()) continue;
    UNMIX_ASSIGN_OR_RETURN(
        plan.polarities.emplace_back(),
        PlanPolarity(std::move(side), PathFor(plan.grouping).matcher, files,
                     writer, context));
  }
  return plan;
}

}  // namespace unmix
