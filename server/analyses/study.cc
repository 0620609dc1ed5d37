#include "server/analyses/study.h"

#include <algorithm>
#include <map>
#include <optional>
#include <utility>

#include "absl/strings/str_cat.h"
#include "core/base/errors.h"
#include "core/base/status_macros.h"
#include "core/io/lists/sample_sheet.h"
#include "server/analyses/comparison.h"
#include "server/analyses/options/enums.h"
#include "server/base/errors.h"

namespace unmix::server {
namespace {

static_assert(Correspond(SampleType::kQc, v1::SampleType_MAX));
static_assert(Correspond(Misfit::kLargeDrift, v1::Misfit_MAX));

// This keeps a job under the size of a message.
constexpr int kMaxRuns = 2000;

void Convert(const StudyResult& result, size_t index, v1::StudyRun& out) {
  const StudySample& run = result.areas.samples[index];
  const RunReport& report = result.runs[index];
  out.set_name(run.name);
  out.set_class_name(run.class_name);
  out.set_type(ToApi<v1::SampleType>(run.type));
  out.set_batch(run.batch);
  if (run.order) out.set_order(*run.order);
  if (run.amount) out.set_amount(*run.amount);
  out.set_subject(run.subject);
  out.set_error(report.ShortError());
  if (!report.error.empty()) return;
  if (report.misfit) out.set_misfit(ToApi<v1::Misfit>(*report.misfit));
  out.set_landmarks(report.landmarks);
  out.set_shared(report.shared);
  out.set_scatter_seconds(report.scatter_seconds);
  out.mutable_drift_seconds()->Add(report.drift_seconds.begin(),
                                   report.drift_seconds.end());
  out.set_largest_drift_seconds(report.LargestDriftSeconds());
  out.set_mass_offset_ppm(report.mass_offset_ppm);
  const auto [detected, filled, absent, not_measured] =
      result.areas.CountsIn(index);
  out.set_detected(detected);
  out.set_filled(filled);
  out.set_absent(absent);
  out.set_not_measured(not_measured);
}

void Convert(const StudyResult& result, v1::StudySummary& out) {
  for (size_t r = 0; r < result.runs.size(); ++r)
    Convert(result, r, *out.add_runs());
  out.set_reference_run(result.reference_run);
  out.mutable_drift_at_seconds()->Add(result.drift_at_seconds.begin(),
                                      result.drift_at_seconds.end());
  out.set_seldom_detected_compounds(result.seldom_detected);
  out.set_rare_peaks(result.rare_features);
  out.set_compounds_in_blanks(result.areas.CountInBlanks());
  if (const auto rsd = result.areas.MedianQcRsd()) out.set_median_qc_rsd(*rsd);
}

absl::StatusOr<std::vector<StudyRun>> OpenRuns(const StudyInput& input,
                                               Workspace& workspace) {
  // The runs come first among the summary's inputs.
  auto& inputs = *workspace.summary().mutable_inputs();
  const int earlier = inputs.size();
  std::vector<InputFile> files;
  for (const std::string& name : input.runs) {
    UNMIX_ASSIGN_OR_RETURN(files.emplace_back(), workspace.OpenInput(name));
  }
  std::rotate(inputs.begin(), inputs.begin() + earlier, inputs.end());
  std::vector<std::string> warnings;
  std::vector<StudyRun> described = NameRuns(files, warnings);
  if (!input.samples_file.empty()) {
    SheetRequest request = {{}, input.comparison.class_column()};
    for (const StudyRun& run : described) request.samples.push_back(run.name);
    UNMIX_ASSIGN_OR_RETURN(
        const SampleSheet sheet,
        workspace.ReadList(input.samples_file, ReadSampleSheet, request));
    for (size_t r = 0; r < sheet.size(); ++r) {
      if (sheet[r]) described[r] = {*sheet[r], described[r].file};
    }
  }
  UNMIX_ASSIGN_OR_RETURN(const ComparisonOptions comparison,
                         ComparisonOptionsOf(input.comparison));
  UNMIX_RETURN_IF_ERROR(CheckAgainstSamples(
      comparison,
      std::vector<StudySample>(described.begin(), described.end())));
  std::map<std::string, int> by_content;
  for (int r = 0; r < input.runs.size(); ++r) {
    const int first = by_content.emplace(inputs[r].sha256(), r).first->second;
    if (first == r) continue;
    warnings.push_back(absl::StrCat("Some runs are copies of others, such as ",
                                    Quoted(described[r].name), " of ",
                                    Quoted(described[first].name), "."));
    break;
  }
  workspace.AddWarnings(warnings);
  return described;
}

}  // namespace

absl::StatusOr<std::vector<NeededFile>> StudyInput::Check(
    const StudyOptions& options, std::optional<FileKind> kind_of_one) const {
  if (!is_study()) {
    if (!samples_file.empty())
      return OptionConflictError(
          "a sample sheet is for several runs. Leave it out, or give the other "
          "runs too.");
    if (comparison.ByteSizeLong() > 0)
      return OptionConflictError(
          "the options of correction, filters and statistics are for several "
          "runs. Leave them out, or give the other runs too.");
    return std::vector<NeededFile>{{runs[0], kind_of_one}};
  }
  if (runs.size() > kMaxRuns)
    return ApiError(
        v1::INVALID_REQUEST,
        absl::StrCat("a study takes up to ", kMaxRuns, " runs, not ",
                     runs.size(), ". Split it, as by polarity or by batch."));
  UNMIX_RETURN_IF_ERROR(Validate(options));
  UNMIX_RETURN_IF_ERROR(ComparisonOptionsOf(comparison).status());
  std::vector<NeededFile> needed;
  for (const std::string& run : runs)
    needed.push_back({run,
                      options.skip_unreadable_runs
                          ? std::nullopt
                          : std::optional(FileKind::kRun),
                      " To go on without it, set skip_unreadable_runs "
                      "(--skip-unreadable-runs)."});
  if (!samples_file.empty()) needed.push_back({samples_file, std::nullopt});
  return needed;
}

absl::Status StudyInput::RunTask(const StudyOptions& options,
                                 const FileNames& libraries,
                                 const StudyTask& task,
                                 Workspace& workspace) const {
  UNMIX_ASSIGN_OR_RETURN(
      const RunAndLibraries read,
      ReadRunAndLibraries(
          /*run=*/std::nullopt, /*mode=*/std::nullopt,
          task.kind == StudyTask::Kind::kSearch ? libraries : FileNames(),
          workspace));
  UNMIX_ASSIGN_OR_RETURN(std::vector<StudyRun> described,
                         OpenRuns(*this, workspace));
  return Study(std::move(described), read.libraries, options, workspace.tasks())
      .RunTask(task, workspace.context());
}

absl::StatusOr<StudyResult> StudyInput::Run(
    const StudyOptions& options, std::span<const Library* const> libraries,
    Workspace& workspace) const {
  UNMIX_ASSIGN_OR_RETURN(const std::vector<StudyRun> described,
                         OpenRuns(*this, workspace));
  StudyOptions admitted = options;
  UNMIX_ASSIGN_OR_RETURN(admitted.runs_at_once,
                         workspace.ReserveMemoryForStudy());
  UNMIX_ASSIGN_OR_RETURN(
      StudyResult result,
      Study(described, libraries, admitted, workspace.tasks())
          .Finish(workspace.context(),
                  [&](const std::vector<StudyTask>& ready) {
                    workspace.OfferTasks(ready);
                  }));
  Convert(result, *workspace.summary().mutable_study());
  return result;
}

}  // namespace unmix::server
