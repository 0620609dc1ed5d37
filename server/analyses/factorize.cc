#include "core/analysis/factorize/factorize.h"

#include <array>
#include <utility>

#include "core/analysis/factorize/factor_exports.h"
#include "core/base/status_macros.h"
#include "server/analyses/factor_results.h"
#include "server/analyses/matrix_input.h"
#include "server/analyses/options/nmf_options.h"
#include "server/analyses/registry.h"

namespace unmix::server {
namespace {

// The optional tables: the names of their files, and where the core wants them.
auto OptionalTables(const v1::Factorize& request) {
  return std::array{
      std::pair(request.weights_file(), &FactorizeInputs::weights),
      std::pair(request.start_amounts_file(), &FactorizeInputs::start_amounts),
      std::pair(request.start_spectra_file(), &FactorizeInputs::start_spectra),
      std::pair(request.reference_spectra_file(),
                &FactorizeInputs::reference_spectra)};
}

absl::StatusOr<std::vector<NeededFile>> CheckFactorize(const v1::Job& job) {
  const v1::Factorize& request = job.factorize();
  UNMIX_RETURN_IF_ERROR(NmfOptionsOf(request.options(), job.seed()).status());
  UNMIX_ASSIGN_OR_RETURN(std::vector<NeededFile> needed,
                         MatrixInput::Of(request).Check());
  for (const auto& [name, member] : OptionalTables(request)) {
    if (!name.empty()) needed.push_back({name, FileKind::kTable});
  }
  return needed;
}

void Summarize(const FactorizeResult& result, v1::FactorizeSummary& summary) {
  ConvertComponents(result, *summary.mutable_components());
  ConvertRankCurve(result.rank_curve, *summary.mutable_rank_curve());
  *summary.mutable_options() = ToProto(result.options);
  summary.set_rows(static_cast<int>(result.factors.amounts.rows()));
  summary.set_columns(static_cast<int>(result.factors.spectra.columns()));
  summary.set_rank(*result.options.rank);
  summary.set_missing_cells(result.missing_cells);
  if (result.outlier_cells) summary.set_outlier_cells(*result.outlier_cells);
  summary.set_relative_error(result.relative_error);
  summary.set_iterations(result.iterations);
  summary.set_stop_reason(result.stop_reason == StopReason::kConverged
                              ? v1::STOP_REASON_CONVERGED
                              : v1::STOP_REASON_ITERATION_LIMIT);
  summary.set_solve_seconds(result.solve_seconds);
}

absl::Status RunFactorize(const v1::Job& job, Workspace& workspace) {
  const v1::Factorize& request = job.factorize();
  FactorizeInputs inputs;
  UNMIX_ASSIGN_OR_RETURN(
      inputs.matrix,
      MatrixInput::Of(request).Read(workspace, workspace.pictures().labels));
  for (const auto& [name, member] : OptionalTables(request)) {
    if (name.empty()) continue;
    UNMIX_ASSIGN_OR_RETURN(const InputFile file, workspace.OpenInput(name));
    // The known factors are laid out as our own exports, whose rows are named
    // by anything.
    v1::TableFormat format = request.table_format();
    if (member != &FactorizeInputs::weights) {
      format.Clear();
      format.set_samples_in(v1::SAMPLES_IN_ROWS);
    }
    UNMIX_ASSIGN_OR_RETURN(inputs.*member, ReadTable(file, format, workspace));
  }
  UNMIX_ASSIGN_OR_RETURN(const NmfOptions options,
                         NmfOptionsOf(request.options(), job.seed()));
  UNMIX_ASSIGN_OR_RETURN(
      const FactorizeResult result,
      Factorize(std::move(inputs), options, workspace.context()));

  workspace.AddWarnings(result.warnings);
  Summarize(result, *workspace.summary().mutable_factorize());
  AddFactorEvents(result, workspace);
  return ExportFactors(result, workspace);
}

double FactorizeBytes(const v1::Job& job, const Extent& main, int threads) {
  const v1::Factorize& request = job.factorize();
  return BytesToFactorize(
      NmfOptionsOf(request.options(), job.seed()).value_or(NmfOptions()),
      !request.weights_file().empty(), main, threads);
}

}  // namespace

const Adapter kFactorizeAdapter = {
    .check = CheckFactorize,
    .working_bytes = FactorizeBytes,
    .run = RunFactorize,
    .matrix =
        [](const v1::Job& job) { return MatrixInput::Of(job.factorize()); },
};

}  // namespace unmix::server
