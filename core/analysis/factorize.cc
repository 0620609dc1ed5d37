#include "core/analysis/factorize.h"

#include <algorithm>
#include <armadillo>
#include <chrono>
#include <cmath>
#include <utility>

#include "absl/strings/str_cat.h"
#include "core/base/errors.h"
#include "core/base/status_macros.h"
#include "core/nmf/hals.h"
#include "core/nmf/nndsvd.h"
#include "core/nmf/rank.h"

namespace unmix {
namespace {

absl::Status CheckMatrix(const Table& matrix, const FactorizeOptions& options) {
  const size_t smaller = std::min(matrix.rows(), matrix.columns());
  if (options.rank && std::cmp_greater(*options.rank, smaller)) {
    return InvalidOptionError(
        "rank", *options.rank,
        absl::StrCat("at most ", smaller, ", the smaller dimension of this ",
                     matrix.rows(), " x ", matrix.columns(), " matrix"));
  }
  const auto bad = std::ranges::find_if_not(
      matrix.values, [](double v) { return std::isfinite(v); });
  if (bad != matrix.values.end()) {
    const size_t cell = bad - matrix.values.begin();
    return UnsuitableDataError(
        absl::StrCat("row ", cell / matrix.columns() + 1, ", column ",
                     cell % matrix.columns() + 1, " is ", *bad,
                     ". Put a finite number there."));
  }
  if (std::ranges::none_of(matrix.values, [](double v) { return v > 0; })) {
    return UnsuitableDataError(
        "no cell is above zero, so there is nothing to factorize. Check the "
        "matrix.");
  }
  return absl::OkStatus();
}

// Block by block, so as not to hold a second matrix of the size of `x`.
double RelativeError(const arma::mat& x, const Factors& factors) {
  constexpr arma::uword kBlock = 256;
  double squared = 0;
  for (arma::uword first = 0; first < x.n_cols; first += kBlock) {
    const arma::uword last = std::min(first + kBlock, x.n_cols) - 1;
    squared += arma::accu(
        arma::square(x.cols(first, last) -
                     factors.amounts * factors.spectra.rows(first, last).t()));
  }
  return std::sqrt(squared / arma::dot(x, x));
}

// Fixes the order and the scale, which the product leaves open. Returns how
// many components are empty.
int Standardize(Factors& factors) {
  const arma::rowvec energy = arma::sum(arma::square(factors.amounts), 0) %
                              arma::sum(arma::square(factors.spectra), 0);
  const arma::uvec order = arma::stable_sort_index(energy, "descend");
  factors = {factors.amounts.cols(order), factors.spectra.cols(order)};
  int empty = 0;
  for (arma::uword k = 0; k < order.size(); ++k) {
    const double top = factors.spectra.col(k).max();
    factors.amounts.col(k) *= top;
    if (energy(order(k)) > 0) {
      factors.spectra.col(k) /= top;
    } else {
      factors.spectra.col(k).zeros();
      ++empty;
    }
  }
  return empty;
}

// Armadillo stores by column, a Table by row.
std::vector<double> ColumnByColumn(const arma::mat& matrix) {
  return {matrix.begin(), matrix.end()};
}

}  // namespace

absl::Status Validate(const FactorizeOptions& options) {
  if (options.rank && *options.rank < 1)
    return InvalidOptionError("rank", *options.rank, "at least 1");
  if (options.max_iterations < 1) {
    return InvalidOptionError("max_iterations", options.max_iterations,
                              "at least 1");
  }
  if (!(options.tolerance >= 0 && options.tolerance < 1)) {
    return InvalidOptionError("tolerance", options.tolerance,
                              "at least 0 and under 1");
  }
  return absl::OkStatus();
}

absl::StatusOr<FactorizeResult> Factorize(Table matrix,
                                          const FactorizeOptions& options,
                                          Context& context) {
  UNMIX_RETURN_IF_ERROR(Validate(options));
  UNMIX_RETURN_IF_ERROR(CheckMatrix(matrix, options));
  const auto started = std::chrono::steady_clock::now();
  FactorizeResult result;
  result.options = options;

  if (const auto negative = std::ranges::count_if(
          matrix.values, [](double v) { return v < 0; })) {
    result.warnings.push_back(
        absl::StrCat("Negative cells were set to zero: ", negative, " of ",
                     matrix.values.size(), "."));
  }
  arma::mat x = arma::mat(matrix.values.data(), matrix.columns(), matrix.rows(),
                          /*copy_aux_mem=*/false)
                    .t();
  matrix.values = std::vector<double>();
  // With a maximum of 1 no square overflows, whatever the unit.
  const double unit = x.max();
  x.transform([unit](double value) { return std::max(value, 0.0) / unit; });

  if (!options.rank) {
    UNMIX_ASSIGN_OR_RETURN(result.options.rank,
                           ChooseRankByScree(x, options.seed, context));
  }
  const int rank = *result.options.rank;
  UNMIX_ASSIGN_OR_RETURN(Factors start,
                         NndsvdStart(x, rank, options.seed, context));
  UNMIX_ASSIGN_OR_RETURN(
      Solution solution,
      SolveHals(x, std::move(start),
                {options.max_iterations, options.tolerance}, context));
  Factors& factors = solution.factors;
  if (const int empty = Standardize(factors); empty > 0) {
    result.warnings.push_back(
        absl::StrCat("Components that came out empty: ", empty, " of ", rank,
                     ". The data support a lower rank."));
  }
  if (solution.stop_reason == StopReason::kIterationLimit &&
      options.tolerance > 0) {
    result.warnings.push_back(
        absl::StrCat("The fit was still improving after ", solution.iterations,
                     " iterations. Raise max_iterations to let it converge."));
  }
  result.relative_error = RelativeError(x, factors);
  result.iterations = solution.iterations;
  result.stop_reason = solution.stop_reason;
  const std::vector<std::string> components = NumberedNames("component_", rank);
  result.amounts = {std::move(matrix.row_names), components,
                    ColumnByColumn(unit * factors.amounts.t())};
  result.spectra = {components, std::move(matrix.column_names),
                    ColumnByColumn(factors.spectra)};
  result.solve_seconds =
      std::chrono::duration<double>(std::chrono::steady_clock::now() - started)
          .count();
  return result;
}

}  // namespace unmix
