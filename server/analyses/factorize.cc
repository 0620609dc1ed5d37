#include "core/analysis/factorize.h"

#include <algorithm>
#include <array>
#include <utility>

#include "absl/strings/str_cat.h"
#include "core/base/errors.h"
#include "core/base/status_macros.h"
#include "core/io/csv_reader.h"
#include "core/io/csv_writer.h"
#include "server/analyses/adapter.h"
#include "server/analyses/nmf_options.h"
#include "server/errors.h"

namespace unmix::server {
namespace {

constexpr char kInlineMatrix[] = "the inline matrix";

// The optional tables: the names of their files, and where the core wants them.
auto OptionalTables(const v1::Factorize& request) {
  return std::array{
      std::pair(request.weights_file(), &FactorizeInputs::weights),
      std::pair(request.start_amounts_file(), &FactorizeInputs::start_amounts),
      std::pair(request.start_spectra_file(), &FactorizeInputs::start_spectra),
      std::pair(request.reference_spectra_file(),
                &FactorizeInputs::reference_spectra)};
}

absl::Status CheckNames(
    const google::protobuf::RepeatedPtrField<std::string>& names, int count,
    absl::string_view field) {
  const bool short_enough =
      std::ranges::all_of(names, [](const std::string& name) {
        return name.size() <= Table::kMaxNameBytes;
      });
  if (names.empty() || (names.size() == count && short_enough))
    return absl::OkStatus();
  return ApiError(
      v1::INVALID_REQUEST,
      absl::StrCat(kInlineMatrix, ": ", field, " must be empty or hold ", count,
                   " names of at most ", Table::kMaxNameBytes,
                   " bytes, and it holds ", names.size(), "."));
}

absl::StatusOr<Table> TableOf(const v1::Matrix& matrix) {
  if (matrix.rows() < 1 || matrix.columns() < 1 ||
      int64_t{matrix.rows()} * matrix.columns() != matrix.values_size()) {
    return ApiError(
        v1::INVALID_REQUEST,
        absl::StrCat(kInlineMatrix, " is declared as ", matrix.rows(), " x ",
                     matrix.columns(), " and has ", matrix.values_size(),
                     " values. Give rows x columns values, row after row."));
  }
  UNMIX_RETURN_IF_ERROR(
      CheckNames(matrix.row_names(), matrix.rows(), "row_names"));
  UNMIX_RETURN_IF_ERROR(
      CheckNames(matrix.column_names(), matrix.columns(), "column_names"));
  Table table = {{matrix.row_names().begin(), matrix.row_names().end()},
                 {matrix.column_names().begin(), matrix.column_names().end()},
                 {matrix.values().begin(), matrix.values().end()}};
  if (table.row_names.empty())
    table.row_names = NumberedNames("row_", matrix.rows());
  if (table.column_names.empty())
    table.column_names = NumberedNames("column_", matrix.columns());
  return table;
}

absl::StatusOr<std::vector<NeededFile>> CheckFactorize(const v1::Job& job) {
  const v1::Factorize& request = job.factorize();
  UNMIX_RETURN_IF_ERROR(NmfOptionsOf(request.options(), job.seed()).status());
  std::vector<NeededFile> needed;
  if (request.has_file()) {
    needed.push_back({request.file(), FileKind::kTable});
  } else if (request.has_matrix()) {
    UNMIX_RETURN_IF_ERROR(TableOf(request.matrix()).status());
  } else {
    return ApiError(v1::INVALID_REQUEST, "factorize needs a file or a matrix.");
  }
  for (const auto& [name, member] : OptionalTables(request)) {
    if (!name.empty()) needed.push_back({name, FileKind::kTable});
  }
  return needed;
}

void AddBlocks(v1::FactorBlock::Factor factor, const Table& table,
               bool items_are_rows, Workspace& workspace) {
  const std::vector<std::string>& items =
      items_are_rows ? table.row_names : table.column_names;
  const size_t rank = items_are_rows ? table.columns() : table.rows();
  for (size_t item = 0; item < items.size();) {
    v1::FactorBlock& block = *workspace.AddEvent().mutable_factors();
    block.set_factor(factor);
    block.set_first_index(static_cast<int>(item));
    block.set_rank(static_cast<int>(rank));
    for (size_t bytes = 0; item < items.size() && bytes < kEventBytes; ++item) {
      block.add_names(items[item]);
      for (size_t k = 0; k < rank; ++k)
        block.add_values(items_are_rows ? table.at(item, k)
                                        : table.at(k, item));
      bytes += items[item].size() + rank * sizeof(double);
    }
  }
}

absl::Status AddFactors(const FactorTables& tables,
                        v1::FactorBlock::Factor amounts,
                        v1::FactorBlock::Factor spectra,
                        const std::string& suffix, Workspace& workspace) {
  AddBlocks(amounts, tables.amounts, /*items_are_rows=*/true, workspace);
  AddBlocks(spectra, tables.spectra, /*items_are_rows=*/false, workspace);
  UNMIX_RETURN_IF_ERROR(workspace.AddExport(
      "amounts" + suffix,
      [&](std::ostream& out) { WriteCsv(tables.amounts, "sample", out); }));
  return workspace.AddExport("spectra" + suffix, [&](std::ostream& out) {
    WriteCsv(tables.spectra, "component", out);
  });
}

void Summarize(const FactorizeResult& result, v1::FactorizeSummary& summary) {
  // More could make a Job too large for one message.
  constexpr size_t kMaxComponents = 500;
  for (size_t k = 0; k < std::min(result.components.size(), kMaxComponents);
       ++k) {
    const ComponentQuality& quality = result.components[k];
    v1::FactorizeSummary::Component& component = *summary.add_components();
    component.set_name(result.factors.spectra.row_names[k]);
    component.set_explained_variance(quality.explained);
    if (!quality.reference) continue;
    component.set_reference(*quality.reference);
    component.set_cosine(quality.cosine);
    component.set_sdr_db(quality.sdr_db);
  }
  for (const auto& [rank, value] : result.rank_curve) {
    v1::FactorizeSummary::RankPoint& point = *summary.add_rank_curve();
    point.set_rank(rank);
    point.set_value(value);
  }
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

absl::StatusOr<NamedTable> ReadTable(const std::string& name,
                                     Workspace& workspace) {
  UNMIX_ASSIGN_OR_RETURN(const InputFile file, workspace.OpenInput(name));
  UNMIX_ASSIGN_OR_RETURN(TableFile read, ReadCsv(file, workspace.context()));
  workspace.AddWarnings(read.warnings);
  return NamedTable{file.name, std::move(read.table)};
}

absl::Status RunFactorize(const v1::Job& job, Workspace& workspace) {
  const v1::Factorize& request = job.factorize();
  FactorizeInputs inputs = {{kInlineMatrix, {}}};
  if (request.has_file()) {
    UNMIX_ASSIGN_OR_RETURN(inputs.matrix, ReadTable(request.file(), workspace));
  } else {
    UNMIX_ASSIGN_OR_RETURN(inputs.matrix.table, TableOf(request.matrix()));
  }
  for (const auto& [name, member] : OptionalTables(request)) {
    if (name.empty()) continue;
    UNMIX_ASSIGN_OR_RETURN(inputs.*member, ReadTable(name, workspace));
  }
  UNMIX_ASSIGN_OR_RETURN(const NmfOptions options,
                         NmfOptionsOf(request.options(), job.seed()));
  UNMIX_ASSIGN_OR_RETURN(
      const FactorizeResult result,
      Factorize(std::move(inputs), options, workspace.context()));

  workspace.AddWarnings(result.warnings);
  Summarize(result, *workspace.summary().mutable_factorize());
  using Block = v1::FactorBlock;
  UNMIX_RETURN_IF_ERROR(AddFactors(result.factors, Block::AMOUNTS,
                                   Block::SPECTRA, ".csv", workspace));
  if (!result.mean) return absl::OkStatus();
  UNMIX_RETURN_IF_ERROR(AddFactors(*result.mean, Block::AMOUNTS_MEAN,
                                   Block::SPECTRA_MEAN, "_mean.csv",
                                   workspace));
  return AddFactors(*result.standard_deviation, Block::AMOUNTS_SD,
                    Block::SPECTRA_SD, "_sd.csv", workspace);
}

}  // namespace

const Adapter kFactorizeAdapter = {CheckFactorize, RunFactorize};

}  // namespace unmix::server
