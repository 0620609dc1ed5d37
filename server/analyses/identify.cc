#include "core/analysis/identify/identify.h"

#include <utility>

#include "core/analysis/compare/study_features.h"
#include "core/base/errors.h"
#include "core/base/status_macros.h"
#include "core/io/lists/mass_lists.h"
#include "server/analyses/compound_events.h"
#include "server/analyses/options/compound_options.h"
#include "server/analyses/options/peak_messages.h"
#include "server/analyses/registry.h"
#include "server/analyses/run_input.h"
#include "server/analyses/study.h"
#include "server/base/errors.h"

namespace unmix::server {
namespace {

static_assert(Correspond(Scheme::kDataDependent, v1::Acquisition_MAX));

absl::StatusOr<IdentifyOptions> IdentifyOptionsOf(const v1::Job& job) {
  UNMIX_ASSIGN_OR_RETURN(IdentifyOptions options,
                         ReadOptions(job.identify().options()));
  options.seed = job.seed();
  UNMIX_RETURN_IF_ERROR(Validate(options));
  return options;
}

void Convert(const IdentifyResult& result, v1::IdentifySummary& out) {
  // So that the summary fits into a message.
  constexpr int kMaxListedTargets = 1000;
  WriteOptions(result.options, *out.mutable_options());
  WritePeakSummary(result.peaks, *out.mutable_peaks());
  out.set_acquisition(ToApi<v1::Acquisition>(result.scheme));
  for (const size_t i : result.missing_targets) {
    if (out.missing_targets_size() < kMaxListedTargets)
      out.add_missing_targets(result.options.targets[i].name);
  }
  const IdentifyCounts& counts = result.counts;
  out.set_ms1_scans(counts.ms1_scans);
  out.set_ms2_scans(counts.ms2_scans);
  out.set_isolation_windows(counts.isolation_windows);
  out.set_ms1_traces(counts.ms1_traces);
  out.set_ms2_traces(counts.ms2_traces);
  out.set_ms1_peaks(counts.ms1_peaks);
  out.set_compounds(counts.compounds);
  out.set_outside_windows(counts.outside_windows);
  out.set_without_fragments(counts.without_fragments);
  out.set_named(counts.named);
  out.set_accepted(counts.accepted);
}

absl::StatusOr<std::vector<NeededFile>> CheckIdentify(const v1::Job& job) {
  const v1::Identify& request = job.identify();
  if (request.runs().empty() ||
      (request.libraries().empty() && request.standards_file().empty()))
    return ApiError(v1::INVALID_REQUEST,
                    "identify needs a run, and a library or standards.");
  UNMIX_ASSIGN_OR_RETURN(const IdentifyOptions options, IdentifyOptionsOf(job));
  const StudyInput input = {request.runs(), request.samples_file(),
                            request.comparison()};
  UNMIX_ASSIGN_OR_RETURN(
      std::vector<NeededFile> needed,
      input.Check(StudyOptionsOf(options, request.options()), FileKind::kRun));
  UNMIX_RETURN_IF_ERROR(
      AddNamingFiles(request.libraries(), request.standards_file(), needed));
  for (const std::string& table :
       {request.windows_file(), request.targets_file()}) {
    if (!table.empty()) needed.push_back({table, std::nullopt});
  }
  return needed;
}

absl::Status ReadTables(const v1::Identify& request, Workspace& workspace,
                        IdentifyOptions& options) {
  if (!request.windows_file().empty()) {
    UNMIX_ASSIGN_OR_RETURN(
        options.windows,
        workspace.ReadList(request.windows_file(), ReadWindowTable));
  }
  UNMIX_ASSIGN_OR_RETURN(options.targets,
                         ReadTargetsIfAny(request.targets_file(), workspace));
  return absl::OkStatus();
}

absl::Status RunIdentify(const v1::Job& job, Workspace& workspace) {
  const v1::Identify& request = job.identify();
  const StudyInput input = {request.runs(), request.samples_file(),
                            request.comparison()};
  std::optional<InputFile> run;
  if (!input.is_study()) {
    UNMIX_ASSIGN_OR_RETURN(run, workspace.OpenInput(request.runs(0)));
  }
  UNMIX_ASSIGN_OR_RETURN(IdentifyOptions options, IdentifyOptionsOf(job));
  UNMIX_ASSIGN_OR_RETURN(RunAndLibraries inputs,
                         ReadRunAndLibraries(run, options.spectrum_mode,
                                             request.libraries(), workspace));
  for (const Library* library : inputs.libraries)
    UNMIX_RETURN_IF_ERROR(CheckSearchable(*library));
  UNMIX_RETURN_IF_ERROR(ReadTables(request, workspace, options));
  UNMIX_ASSIGN_OR_RETURN(
      options.standards,
      ReadStandardsIfAny(request.standards_file(), workspace));
  absl::StatusOr<IdentifyResult> result;
  StudyResult study;
  if (input.is_study()) {
    UNMIX_ASSIGN_OR_RETURN(study,
                           input.Run(StudyOptionsOf(options, request.options()),
                                     inputs.libraries, workspace));
    result = std::get<IdentifyResult>(std::move(study.analysis));
    WriteStudyOptions(
        request.options(),
        *workspace.summary().mutable_identify()->mutable_options());
  } else {
    result = Identify(std::exchange(inputs.run, {}), inputs.libraries, options,
                      workspace.context());
    if (!result.ok()) return AtPlace(run->name, result.status());
  }

  workspace.AddWarnings(result->warnings);
  ListMissingStandards(result->missing_standards, workspace.summary());
  Convert(*result, *workspace.summary().mutable_identify());
  workspace.pictures().chromatograms = std::move(result->chromatograms);
  return AddCompounds(
      result->compounds,
      {.targets = options.targets,
       .areas = input.is_study() ? &study.areas : nullptr,
       .runs = study.runs},
      {request.comparison(), OriginOfAreas(result->options, inputs.libraries)},
      workspace);
}

absl::Status RunIdentifyTask(const v1::Job& job, const StudyTask& task,
                             Workspace& workspace) {
  const v1::Identify& request = job.identify();
  UNMIX_ASSIGN_OR_RETURN(IdentifyOptions options, IdentifyOptionsOf(job));
  UNMIX_RETURN_IF_ERROR(ReadTables(request, workspace, options));
  return StudyInput{request.runs(), request.samples_file(),
                    request.comparison()}
      .RunTask(StudyOptionsOf(options, request.options()), request.libraries(),
               task, workspace);
}

double IdentifyBytes(const v1::Job& /*job*/, const Extent& main, int threads) {
  return BytesToIdentify(main, threads);
}

}  // namespace

const Adapter kIdentifyAdapter = {
    .check = CheckIdentify,
    .working_bytes = IdentifyBytes,
    .run = RunIdentify,
    .run_count = [](const v1::Job& job) { return job.identify().runs_size(); },
    .run_task = RunIdentifyTask,
};

}  // namespace unmix::server
