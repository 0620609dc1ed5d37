#include "core/analysis/resolve/resolve.h"

#include <utility>

#include "core/analysis/compare/study_features.h"
#include "core/analysis/factorize/factor_exports.h"
#include "core/analysis/resolve/ladder.h"
#include "core/base/errors.h"
#include "core/io/lists/mass_lists.h"
#include "core/io/runs/run_reader.h"
#include "server/analyses/compound_events.h"
#include "server/analyses/factor_results.h"
#include "server/analyses/matrix_input.h"
#include "server/analyses/options/compound_options.h"
#include "server/analyses/options/peak_messages.h"
#include "server/analyses/registry.h"
#include "server/analyses/run_input.h"
#include "server/analyses/study.h"
#include "server/base/errors.h"

namespace unmix::server {
namespace {

absl::StatusOr<ResolveOptions> ResolveOptionsOf(const v1::Job& job) {
  UNMIX_ASSIGN_OR_RETURN(ResolveOptions options,
                         ReadOptions(job.resolve().options()));
  options.seed = job.seed();
  UNMIX_RETURN_IF_ERROR(Validate(options));
  return options;
}

void Convert(const KnownScores& scores, v1::KnownScores& out) {
  // Names, so that the summary fits into a message.
  constexpr int kMaxListed = 1000;
  out.set_correct_energy(scores.correct_energy);
  out.set_interference(scores.interference);
  out.set_splitting(scores.splitting);
  out.set_identification(scores.identification);
  out.set_recovery(scores.missing.empty());
  for (const std::string& name : scores.missing) {
    if (out.missing_size() < kMaxListed) out.add_missing(name);
  }
}

void Convert(const ScannedMasses& scanned, v1::ScannedMasses& out) {
  out.set_low_mz(scanned.low_mz);
  out.set_high_mz(scanned.high_mz);
  out.mutable_blanked_mz()->Add(scanned.blanked.begin(), scanned.blanked.end());
  for (const auto& [from_seconds, masses] : scanned.groups) {
    v1::ScannedMasses::Group& group = *out.add_groups();
    group.set_from_seconds(from_seconds);
    group.mutable_mz()->Add(masses.begin(), masses.end());
  }
}

void Convert(const ResolveResult& result, v1::ResolveSummary& out) {
  WriteOptions(result.options, *out.mutable_options());
  WritePeakSummary(result.peaks, *out.mutable_peaks());
  const ResolveCounts& counts = result.counts;
  out.set_scans(counts.scans);
  out.set_unit_resolution(result.unit_resolution);
  out.set_masses(counts.masses);
  out.set_short_masses(counts.short_masses);
  out.set_weak_masses(counts.weak_masses);
  out.set_constant_masses(counts.constant_masses);
  out.set_factorized_columns(counts.factorized_columns);
  out.set_rank(static_cast<int>(counts.components));
  if (result.relative_error) out.set_relative_error(*result.relative_error);
  out.set_solve_seconds(result.solve_seconds);
  out.set_compounds(std::ssize(result.compounds));
  out.set_named(counts.named);
  if (result.options.ionization == Ionization::kElectronImpact)
    out.set_accepted(counts.accepted);
  if (result.scanned) Convert(*result.scanned, *out.mutable_scanned());
  if (result.known) Convert(*result.known, *out.mutable_known());
  for (const RetentionMarker& marker : result.options.retention_markers) {
    v1::RetentionMarker& shown = *out.add_retention_markers();
    shown.set_name(marker.name);
    shown.set_retention_index(marker.index);
    shown.set_rt_seconds(marker.seconds);
    if (marker.has_molecular_ion)
      shown.set_molecular_ion(*marker.has_molecular_ion);
  }
}

// From a table, or from the run of a ladder, whose picture is kept.
absl::StatusOr<std::vector<RetentionMarker>> ReadMarkersIfAny(
    const std::string& name, Workspace& workspace) {
  if (name.empty()) return std::vector<RetentionMarker>();
  UNMIX_ASSIGN_OR_RETURN(const InputFile file, workspace.OpenInput(name));
  std::vector<std::string> warnings;
  if (!DetectFormat(file, FileKind::kRun).ok()) {
    auto markers = ReadRetentionMarkers(file, workspace.context(), warnings);
    workspace.AddWarnings(warnings);
    return markers;
  }
  UNMIX_RETURN_IF_ERROR(workspace.context().Report({"finding the ladder"}));
  InnerContext silent(workspace.context());
  Run run;
  UNMIX_ASSIGN_OR_RETURN(warnings, ReadRun(file, silent, run));
  workspace.AddWarnings(warnings);
  UNMIX_RETURN_IF_ERROR(workspace.ReserveMemoryFor(ExtentOf(run)));
  absl::StatusOr<Ladder> ladder = FindLadder(run, silent);
  if (!ladder.ok()) return AtPlace(file.name, ladder.status());
  workspace.pictures().ladder = std::move(ladder->chromatogram);
  return std::move(ladder->markers);
}

absl::StatusOr<std::vector<NeededFile>> CheckResolve(const v1::Job& job) {
  const v1::Resolve& request = job.resolve();
  if (request.files().empty())
    return ApiError(v1::INVALID_REQUEST, "resolve needs a run or a table.");
  UNMIX_ASSIGN_OR_RETURN(const ResolveOptions options, ResolveOptionsOf(job));
  UNMIX_RETURN_IF_ERROR(TableFormatOf(request.table_format()).status());
  UNMIX_RETURN_IF_ERROR(PreprocessingOf(request.preprocessing()).status());
  const StudyInput input = {request.files(), request.samples_file(),
                            request.comparison()};
  UNMIX_ASSIGN_OR_RETURN(
      std::vector<NeededFile> needed,
      input.Check(StudyOptionsOf(options, request.options()), std::nullopt));
  UNMIX_RETURN_IF_ERROR(
      AddNamingFiles(request.libraries(), request.standards_file(), needed));
  if (!request.known_file().empty())
    needed.push_back({request.known_file(), std::nullopt});
  if (!request.retention_markers_file().empty())
    needed.push_back({request.retention_markers_file(), std::nullopt});
  return needed;
}

absl::Status RunResolve(const v1::Job& job, Workspace& workspace) {
  const v1::Resolve& request = job.resolve();
  const StudyInput study = {request.files(), request.samples_file(),
                            request.comparison()};
  std::optional<InputFile> file;
  bool is_table = false;
  if (!study.is_study()) {
    UNMIX_ASSIGN_OR_RETURN(file, workspace.OpenInput(request.files(0)));
    UNMIX_ASSIGN_OR_RETURN(const FileFormat format, DetectFormat(*file));
    is_table = KindOf(format) == FileKind::kTable;
  }
  UNMIX_ASSIGN_OR_RETURN(const Preprocessing preprocessing,
                         PreprocessingOf(request.preprocessing()));
  if (!is_table && (preprocessing.has_steps() || preprocessing.refuse_negative))
    return OptionConflictError(
        "preprocessing is for tables. For a run, leave it out, and choose "
        "ranges with min_mz, max_mz, start_seconds and end_seconds.");
  if (preprocessing.bin_width &&
      (!request.libraries().empty() || !request.standards_file().empty()))
    return OptionConflictError(
        "bins have no masses to search a library by. Leave out bin_width; with "
        "a rank, subsample_da bins for the fit alone.");
  UNMIX_ASSIGN_OR_RETURN(ResolveOptions options, ResolveOptionsOf(job));
  // First, so that a ladder and the run are not in memory together.
  UNMIX_ASSIGN_OR_RETURN(
      options.retention_markers,
      ReadMarkersIfAny(request.retention_markers_file(), workspace));
  UNMIX_ASSIGN_OR_RETURN(
      RunAndLibraries inputs,
      ReadRunAndLibraries(is_table ? std::nullopt : file, options.spectrum_mode,
                          request.libraries(), workspace));
  UNMIX_ASSIGN_OR_RETURN(options.known,
                         ReadTargetsIfAny(request.known_file(), workspace));
  UNMIX_ASSIGN_OR_RETURN(
      options.standards,
      ReadStandardsIfAny(request.standards_file(), workspace));
  absl::StatusOr<ResolveResult> result;
  StudyResult all;
  if (study.is_study()) {
    UNMIX_ASSIGN_OR_RETURN(all,
                           study.Run(StudyOptionsOf(options, request.options()),
                                     inputs.libraries, workspace));
    result = std::get<ResolveResult>(std::move(all.analysis));
    WriteStudyOptions(
        request.options(),
        *workspace.summary().mutable_resolve()->mutable_options());
  } else if (is_table) {
    UNMIX_ASSIGN_OR_RETURN(NamedTable input,
                           ReadTable(*file, request.table_format(), workspace));
    UNMIX_RETURN_IF_ERROR(
        PreprocessInput(request.preprocessing(), input, workspace));
    result = Resolve(std::move(input.table), inputs.libraries, options,
                     workspace.context());
  } else {
    result = Resolve(std::exchange(inputs.run, {}), inputs.libraries, options,
                     workspace.context());
  }
  if (!result.ok()) return AtPlace(file->name, result.status());

  workspace.AddWarnings(result->warnings);
  ListMissingStandards(result->missing_standards, workspace.summary());
  Convert(*result, *workspace.summary().mutable_resolve());
  if (result->factors) {
    AddFactorEvents(*result->factors, workspace);
    UNMIX_RETURN_IF_ERROR(ExportFactors(*result->factors, workspace));
  }
  workspace.pictures().chromatograms = std::move(result->chromatograms);
  CompoundResult exports = ExportsOf(result->options);
  if (study.is_study()) exports.areas = &all.areas;
  exports.runs = all.runs;
  return AddCompounds(
      result->compounds, exports,
      {request.comparison(), OriginOfAreas(result->options, inputs.libraries)},
      workspace);
}

absl::Status RunResolveTask(const v1::Job& job, const StudyTask& task,
                            Workspace& workspace) {
  const v1::Resolve& request = job.resolve();
  UNMIX_ASSIGN_OR_RETURN(ResolveOptions options, ResolveOptionsOf(job));
  UNMIX_ASSIGN_OR_RETURN(options.known,
                         ReadTargetsIfAny(request.known_file(), workspace));
  if (task.kind == StudyTask::Kind::kSearch) {
    UNMIX_ASSIGN_OR_RETURN(
        options.retention_markers,
        ReadMarkersIfAny(request.retention_markers_file(), workspace));
  }
  return StudyInput{request.files(), request.samples_file(),
                    request.comparison()}
      .RunTask(StudyOptionsOf(options, request.options()), request.libraries(),
               task, workspace);
}

double ResolveBytes(const v1::Job& job, const Extent& main, int threads) {
  return BytesToResolve(ResolveOptionsOf(job).value_or(ResolveOptions()), main,
                        threads);
}

}  // namespace

const Adapter kResolveAdapter = {
    .check = CheckResolve,
    .working_bytes = ResolveBytes,
    .run = RunResolve,
    .run_count = [](const v1::Job& job) { return job.resolve().files_size(); },
    .run_task = RunResolveTask,
};

}  // namespace unmix::server
