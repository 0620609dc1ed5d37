#include "core/analysis/factorize.h"

#include <algorithm>
#include <utility>

#include "absl/strings/str_cat.h"
#include "core/base/errors.h"
#include "core/base/status_macros.h"
#include "core/io/csv_reader.h"
#include "core/io/csv_writer.h"
#include "server/analyses/adapter.h"
#include "server/errors.h"

namespace unmix::server {
namespace {

constexpr char kInlineMatrix[] = "the inline matrix";

FactorizeOptions FactorizeOptionsOf(const v1::Job& job) {
  const v1::FactorizeOptions& given = job.factorize().options();
  FactorizeOptions options;
  if (given.has_rank()) options.rank = given.rank();
  if (given.has_max_iterations())
    options.max_iterations = given.max_iterations();
  if (given.has_tolerance()) options.tolerance = given.tolerance();
  options.seed = job.seed();
  return options;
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
  UNMIX_RETURN_IF_ERROR(Validate(FactorizeOptionsOf(job)));
  if (!v1::Solver_IsValid(request.options().solver())) {
    return InvalidOptionError("solver", request.options().solver(),
                              "a value of Solver that this server knows");
  }
  if (request.has_file())
    return std::vector<NeededFile>{{request.file(), FileKind::kTable}};
  if (!request.has_matrix())
    return ApiError(v1::INVALID_REQUEST, "factorize needs a file or a matrix.");
  UNMIX_RETURN_IF_ERROR(TableOf(request.matrix()).status());
  return std::vector<NeededFile>();
}

void AddBlocks(v1::FactorBlock::Factor factor, const Table& table,
               Workspace& workspace) {
  const bool items_are_rows = factor == v1::FactorBlock::AMOUNTS;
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

void Summarize(const FactorizeResult& result, v1::FactorizeSummary& summary) {
  v1::FactorizeOptions& options = *summary.mutable_options();
  options.set_rank(*result.options.rank);
  options.set_solver(v1::SOLVER_HALS);
  options.set_max_iterations(result.options.max_iterations);
  options.set_tolerance(result.options.tolerance);
  summary.set_rows(static_cast<int>(result.amounts.rows()));
  summary.set_columns(static_cast<int>(result.spectra.columns()));
  summary.set_rank(*result.options.rank);
  summary.set_relative_error(result.relative_error);
  summary.set_iterations(result.iterations);
  summary.set_stop_reason(result.stop_reason == StopReason::kConverged
                              ? v1::STOP_REASON_CONVERGED
                              : v1::STOP_REASON_ITERATION_LIMIT);
  summary.set_solve_seconds(result.solve_seconds);
}

absl::Status RunFactorize(const v1::Job& job, Workspace& workspace) {
  std::string place = kInlineMatrix;
  Table matrix;
  if (job.factorize().has_file()) {
    UNMIX_ASSIGN_OR_RETURN(const InputFile file,
                           workspace.OpenInput(job.factorize().file()));
    UNMIX_ASSIGN_OR_RETURN(TableFile read, ReadCsv(file, workspace.context()));
    workspace.AddWarnings(read.warnings);
    place = file.name;
    matrix = std::move(read.table);
  } else {
    UNMIX_ASSIGN_OR_RETURN(matrix, TableOf(job.factorize().matrix()));
  }
  const absl::StatusOr<FactorizeResult> result = Factorize(
      std::move(matrix), FactorizeOptionsOf(job), workspace.context());
  if (!result.ok()) return AtPlace(place, result.status());

  workspace.AddWarnings(result->warnings);
  Summarize(*result, *workspace.summary().mutable_factorize());
  AddBlocks(v1::FactorBlock::AMOUNTS, result->amounts, workspace);
  AddBlocks(v1::FactorBlock::SPECTRA, result->spectra, workspace);
  UNMIX_RETURN_IF_ERROR(workspace.AddExport(
      "amounts.csv",
      [&](std::ostream& out) { WriteCsv(result->amounts, "sample", out); }));
  return workspace.AddExport("spectra.csv", [&](std::ostream& out) {
    WriteCsv(result->spectra, "component", out);
  });
}

}  // namespace

const Adapter kFactorizeAdapter = {CheckFactorize, RunFactorize};

}  // namespace unmix::server
