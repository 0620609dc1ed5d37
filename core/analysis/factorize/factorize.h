// core/analysis/factorize: NMF of a named table. The table comes in, with any
// weights, known components and reference spectra, and tables of amounts and
// spectra go out, with the quality of the fit. factorize.cc joins the other
// tables to the matrix by name, fits it by core/nmf, and pairs the spectra with
// the references. factor_tables.h converts between tables and matrices.
// component_peaks.h lists the spectra's peaks, study_matrix.h sets a study's
// blanks and QCs aside, and factor_exports.h writes the files.

#ifndef UNMIX_CORE_ANALYSIS_FACTORIZE_FACTORIZE_H_
#define UNMIX_CORE_ANALYSIS_FACTORIZE_FACTORIZE_H_

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "core/base/context.h"
#include "core/base/table.h"
#include "core/nmf/rank_choice.h"
#include "core/nmf/residual_summary.h"
#include "core/nmf/solvers/options.h"

namespace unmix {

// A table, and what messages call it.
struct NamedTable {
  std::string name;
  Table table;
};

// The other tables are joined to the matrix by their names where those are the
// same, and otherwise by position, with a warning.
struct FactorizeInputs {
  // NaN is a missing cell. Negative cells count as zero, with a warning.
  NamedTable matrix;
  // Of the matrix's shape.
  std::optional<NamedTable> weights = std::nullopt;
  // Observations x components, and components x channels.
  std::optional<NamedTable> start_amounts = std::nullopt;
  std::optional<NamedTable> start_spectra = std::nullopt;
  // To compare the result with; no part of the fit.
  std::optional<NamedTable> reference_spectra = std::nullopt;
};

struct FactorTables {
  // Observations x rank, and rank x channels.
  Table amounts;
  Table spectra;
};

struct ComponentQuality {
  // Its share of the matrix's sum of squares.
  double explained = 0;
  // The reference spectrum that it was paired with, if any.
  std::optional<std::string> reference;
  double cosine = 0;
  double sdr_db = 0;
  // See RestartsResult.
  std::optional<double> determined = std::nullopt;
};

// See NmfResult for the order and scale of the components.
struct FactorizeResult {
  FactorTables factors;
  // Over the restarts, if there were several.
  std::optional<FactorTables> mean;
  std::optional<FactorTables> standard_deviation;
  std::vector<ComponentQuality> components;
  double relative_error = 0;
  ResidualSummary residuals;
  int iterations = 0;
  // See Solution::losses.
  std::vector<double> losses;
  StopReason stop_reason = StopReason::kIterationLimit;
  double solve_seconds = 0;
  std::vector<RankChoice::Point> rank_curve;
  int64_t missing_cells = 0;
  std::optional<int64_t> outlier_cells;
  // With all that applies filled in.
  NmfOptions options;
  std::vector<std::string> warnings;
};

// Finds non-negative amounts and spectra whose product is near the matrix.
absl::StatusOr<FactorizeResult> Factorize(FactorizeInputs inputs,
                                          const NmfOptions& options,
                                          Context& context);

}  // namespace unmix

#endif  // UNMIX_CORE_ANALYSIS_FACTORIZE_FACTORIZE_H_
