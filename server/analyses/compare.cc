#include "core/analysis/compare/compare.h"

#include <utility>

#include "server/analyses/comparison.h"
#include "server/analyses/matrix_input.h"
#include "server/analyses/options/plain_options.h"
#include "server/analyses/registry.h"
#include "server/base/errors.h"

namespace unmix::server {
namespace {

absl::StatusOr<CompareOptions> CompareOptionsOf(
    const v1::CompareOptions& given) {
  CompareOptions options;
  UNMIX_READ_OPTION(log_base);
  UNMIX_RETURN_IF_ERROR(Validate(options));
  return options;
}

absl::StatusOr<std::vector<NeededFile>> CheckCompare(const v1::Job& job) {
  const v1::Compare& request = job.compare();
  if (request.file().empty())
    return ApiError(v1::INVALID_REQUEST,
                    "compare needs a table or a study's job.");
  UNMIX_RETURN_IF_ERROR(CompareOptionsOf(request.options()).status());
  UNMIX_RETURN_IF_ERROR(ComparisonOptionsOf(request.comparison()).status());
  UNMIX_RETURN_IF_ERROR(TableFormatOf(request.table_format()).status());
  std::vector<NeededFile> needed = {{request.file(), FileKind::kTable}};
  SheetInput{request.file(), request.samples_file(), ""}.AddTo(needed);
  return needed;
}

absl::StatusOr<FeatureTable> ReadFeatures(const v1::Compare& request,
                                          Workspace& workspace) {
  UNMIX_ASSIGN_OR_RETURN(const InputFile file,
                         workspace.OpenInput(request.file()));
  UNMIX_ASSIGN_OR_RETURN(
      const TableFile read,
      ReadTableFile(file, request.table_format(), workspace));
  UNMIX_RETURN_IF_ERROR(workspace.ReserveMemoryFor(ExtentOf(read.table)));
  UNMIX_ASSIGN_OR_RETURN(
      const SampleSheet sheet,
      SheetInput({request.file(), request.samples_file(),
                  request.comparison().class_column()})
          .Read(file.name, read, /*is_for_study=*/true, workspace));
  UNMIX_ASSIGN_OR_RETURN(const CompareOptions options,
                         CompareOptionsOf(request.options()));
  std::vector<std::string> warnings;
  absl::StatusOr<FeatureTable> table =
      FeaturesOfTable(file.name, read, sheet, options, warnings);
  workspace.AddWarnings(warnings);
  return table;
}

absl::Status RunCompare(const v1::Job& job, Workspace& workspace) {
  const v1::Compare& request = job.compare();
  UNMIX_ASSIGN_OR_RETURN(FeatureTable table, ReadFeatures(request, workspace));
  UNMIX_ASSIGN_OR_RETURN(const ComparisonOptions options,
                         ComparisonOptionsOf(request.comparison()));
  UNMIX_RETURN_IF_ERROR(CheckAgainstSamples(options, table.samples));
  v1::CompareSummary& summary = *workspace.summary().mutable_compare();
  *summary.mutable_options() = request.options();
  summary.set_rows(static_cast<int>(table.samples.size()));
  summary.set_columns(static_cast<int>(table.features.size()));
  return AddComparison(std::move(table), request.comparison(), workspace);
}

double CompareBytes(const v1::Job& /*job*/, const Extent& main,
                    int /*threads*/) {
  return BytesToCompare(main);
}

}  // namespace

const Adapter kCompareAdapter = {
    .check = CheckCompare,
    .working_bytes = CompareBytes,
    .run = RunCompare,
};

}  // namespace unmix::server
