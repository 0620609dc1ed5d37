#include "core/analysis/annotate/annotate.h"

#include <algorithm>
#include <type_traits>
#include <utility>

#include "absl/strings/str_cat.h"
#include "core/analysis/compare/study_features.h"
#include "core/base/errors.h"
#include "core/base/status_macros.h"
#include "core/study/file_names.h"
#include "proto/checksum.h"
#include "server/analyses/compound_events.h"
#include "server/analyses/options/compound_options.h"
#include "server/analyses/registry.h"
#include "server/analyses/reused/earlier_result.h"
#include "server/analyses/run_input.h"
#include "server/base/errors.h"
#include "server/web/report_reader.h"

namespace unmix::server {
namespace {

// It has the raw signals, and holding it keeps its job from deletion.
std::string EarlierReportOf(const v1::Annotate& request) {
  return absl::StrCat(request.job(), "/", kReportExport);
}

// Sets the fields of `options` that `given` has, by their names.
template <typename Options>
absl::Status Override(const v1::AnnotateOptions& given, Options& options) {
  using google::protobuf::FieldDescriptor;
  // They went with the earlier job's libraries and standards.
  options.clear_rt_tolerance_seconds();
  options.clear_standard_rt_tolerance_seconds();
  options.clear_skip_formulas();
  const google::protobuf::Reflection& from =
      *v1::AnnotateOptions::GetReflection();
  const google::protobuf::Reflection& to = *Options::GetReflection();
  std::vector<const FieldDescriptor*> fields;
  from.ListFields(given, &fields);
  for (const FieldDescriptor* field : fields) {
    const FieldDescriptor* own =
        Options::descriptor()->FindFieldByName(field->name());
    if (own == nullptr)
      return OptionConflictError(absl::StrCat(
          field->name(),
          " is not an option of the earlier job's analysis. Leave it out."));
    switch (field->cpp_type()) {
      case FieldDescriptor::CPPTYPE_DOUBLE:
        to.SetDouble(&options, own, from.GetDouble(given, field));
        break;
      case FieldDescriptor::CPPTYPE_INT32:
        to.SetInt32(&options, own, from.GetInt32(given, field));
        break;
      case FieldDescriptor::CPPTYPE_BOOL:
        to.SetBool(&options, own, from.GetBool(given, field));
        break;
      default:
        to.SetEnumValue(&options, own, from.GetEnumValue(given, field));
    }
  }
  return absl::OkStatus();
}

void TakeSetting(const v1::IdentifySummary& /*summary*/,
                 IdentifyResult& /*result*/) {}

void TakeSetting(const v1::ResolveSummary& summary, ResolveResult& result) {
  result.unit_resolution = summary.unit_resolution();
  if (result.unit_resolution)
    result.options.mass_resolution = MassResolution::kUnit;
  for (const v1::RetentionMarker& marker : summary.retention_markers())
    result.options.retention_markers.push_back(
        {marker.name(), marker.retention_index(), marker.rt_seconds(),
         marker.has_molecular_ion() ? std::optional(marker.molecular_ion())
                                    : std::nullopt});
  if (!summary.has_scanned()) return;
  const v1::ScannedMasses& stored = summary.scanned();
  ScannedMasses& scanned = result.scanned.emplace();
  scanned.low_mz = stored.low_mz();
  scanned.high_mz = stored.high_mz();
  scanned.blanked.assign(stored.blanked_mz().begin(),
                         stored.blanked_mz().end());
  for (const v1::ScannedMasses::Group& group : stored.groups())
    scanned.groups.push_back(
        {group.from_seconds(), {group.mz().begin(), group.mz().end()}});
}

// `summary` is the earlier job's of that analysis, and becomes this one's.
template <typename Result, typename Summary>
absl::Status AnnotateAs(const v1::Annotate& request, EarlierResult& earlier,
                        Summary& summary, Workspace& workspace) {
  UNMIX_RETURN_IF_ERROR(
      Override(request.options(), *summary.mutable_options()));
  Result result;
  UNMIX_ASSIGN_OR_RETURN(result.options, ReadOptions(summary.options()));
  TakeSetting(summary, result);
  UNMIX_ASSIGN_OR_RETURN(const RunAndLibraries inputs,
                         ReadRunAndLibraries(std::nullopt, std::nullopt,
                                             request.libraries(), workspace));
  UNMIX_ASSIGN_OR_RETURN(
      result.options.standards,
      ReadStandardsIfAny(request.standards_file(), workspace));
  result.compounds = std::move(earlier.compounds);
  UNMIX_RETURN_IF_ERROR(
      Annotate(inputs.libraries, workspace.context(), result));

  workspace.AddWarnings(result.warnings);
  ListMissingStandards(result.missing_standards, workspace.summary());
  WriteOptions(result.options, *summary.mutable_options());
  summary.set_named(result.counts.named);
  CompoundResult exports;
  if constexpr (std::is_same_v<Result, ResolveResult>)
    exports = ExportsOf(result.options);
  if (exports.spectra != SpectrumKind::kFullScan)
    summary.set_accepted(result.counts.accepted);
  exports.targets = earlier.targets;
  exports.runs = earlier.runs;
  if (!earlier.runs.empty()) exports.areas = &earlier.areas;
  const v1::ComparisonOptions comparison =
      workspace.summary().comparison().options();
  workspace.summary().clear_comparison();
  return AddCompounds(
      result.compounds, exports,
      {comparison, OriginOfAreas(result.options, inputs.libraries)}, workspace);
}

Extent ExtentOfReport(const InputFile& report) {
  std::error_code error;
  const auto bytes = std::filesystem::file_size(report.path, error);
  return {.held_bytes = error ? 0 : static_cast<double>(bytes)};
}

absl::Status TakeRawPictures(const InputFile& report,
                             std::vector<Compound>& compounds,
                             Workspace& workspace) {
  UNMIX_ASSIGN_OR_RETURN(Pictures pictures,
                         ReadRawPictures(report, workspace.context()));
  for (size_t i = 0; i < std::min(compounds.size(), pictures.compounds.size());
       ++i)
    compounds[i].raw = std::move(pictures.compounds[i].raw);
  pictures.compounds.clear();
  workspace.pictures() = std::move(pictures);
  return absl::OkStatus();
}

absl::StatusOr<std::vector<NeededFile>> CheckAnnotate(const v1::Job& job) {
  const v1::Annotate& request = job.annotate();
  if (!wire::IsResourceName(request.job(), "jobs/") ||
      (request.libraries().empty() && request.standards_file().empty()))
    return ApiError(v1::INVALID_REQUEST,
                    "annotate needs the name of a finished job, as in "
                    "\"jobs/...\", and a library or standards.");
  std::vector<NeededFile> needed = {{EarlierReportOf(request), std::nullopt}};
  UNMIX_RETURN_IF_ERROR(
      AddNamingFiles(request.libraries(), request.standards_file(), needed));
  return needed;
}

absl::Status RunAnnotate(const v1::Job& job, Workspace& workspace) {
  const v1::Annotate& request = job.annotate();
  UNMIX_RETURN_IF_ERROR(
      workspace.context().Report({"reading the earlier job"}));
  UNMIX_ASSIGN_OR_RETURN(
      EarlierResult earlier,
      LoadEarlierResult(workspace.tasks(), workspace.context()));
  UNMIX_ASSIGN_OR_RETURN(const InputFile report,
                         workspace.OpenInput(EarlierReportOf(request)));
  Extent extent = ExtentOfReport(report);
  extent.rows = static_cast<double>(earlier.compounds.size());
  extent.columns = static_cast<double>(earlier.runs.size());
  UNMIX_RETURN_IF_ERROR(workspace.ReserveMemoryFor(extent));
  UNMIX_RETURN_IF_ERROR(TakeRawPictures(report, earlier.compounds, workspace));

  v1::Summary& summary = workspace.summary();
  earlier.summary.set_version(summary.version());
  summary = std::move(earlier.summary);
  summary.set_annotated_job(request.job());
  auto& inputs = *summary.mutable_inputs();
  inputs.erase(inputs.begin() + std::max<int>(1, summary.study().runs_size()),
               inputs.end());
  summary.clear_missing_standards();
  const int earlier_warnings = summary.warnings_size();
  summary.clear_warnings();
  if (earlier_warnings > 0)
    summary.add_warnings(
        absl::StrCat(request.job(), " had warnings: ", earlier_warnings,
                     ". Those about the runs still hold; see its report."));
  if (summary.has_identify())
    return AnnotateAs<IdentifyResult>(request, earlier,
                                      *summary.mutable_identify(), workspace);
  return AnnotateAs<ResolveResult>(request, earlier, *summary.mutable_resolve(),
                                   workspace);
}

double AnnotateBytes(const v1::Job& /*job*/, const Extent& main,
                     int /*threads*/) {
  return BytesToAnnotate(main);
}

}  // namespace

const Adapter kAnnotateAdapter = {
    .check = CheckAnnotate,
    .working_bytes = AnnotateBytes,
    .run = RunAnnotate,
    .extent_of_main = ExtentOfReport,
};

}  // namespace unmix::server
