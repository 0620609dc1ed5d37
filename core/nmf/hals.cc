#include "core/nmf/hals.h"

#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

#include "core/base/status_macros.h"

namespace unmix {
namespace {

constexpr size_t kStallIterations = 10;

// Lowers |X - factor * other.t()| over `factor`, given gram = other.t() * other
// and cross = X * other. Sweeps are repeated while they gain enough, since they
// cost far less than `cross` did.
void Sweep(const arma::mat& gram, const arma::mat& cross,
           arma::uword other_rows, arma::mat& factor) {
  const arma::uword max_sweeps =
      std::min<arma::uword>(1 + other_rows / (2 * gram.n_rows), 10);
  arma::vec fitted(factor.n_rows);
  double first_change = 0;
  for (arma::uword sweep = 0; sweep < max_sweeps; ++sweep) {
    double change = 0;
    for (arma::uword k = 0; k < factor.n_cols; ++k) {
      // A component that vanished from the other factor keeps its values here,
      // which lets the next half-step bring it back.
      if (gram(k, k) <= 1e-30 * gram.max()) continue;
      fitted = factor * gram.col(k);
      const double step = 1 / gram(k, k);
      const double* target = cross.colptr(k);
      double* column = factor.colptr(k);
      for (arma::uword i = 0; i < factor.n_rows; ++i) {
        const double updated =
            std::max(0.0, column[i] + step * (target[i] - fitted[i]));
        change += (updated - column[i]) * (updated - column[i]);
        column[i] = updated;
      }
    }
    if (sweep == 0) first_change = change;
    if (change <= 0.01 * first_change) return;
  }
}

// The extrapolation weight, which grows while steps succeed.
class Momentum {
 public:
  double beta() const { return beta_; }

  void OnSuccess() {
    last_good_ = beta_;
    beta_ = std::min(ceiling_, 1.01 * beta_);
    ceiling_ = std::min(1.0, 1.005 * ceiling_);
  }

  void OnFailure() {
    ceiling_ = last_good_;
    beta_ /= 1.5;
  }

 private:
  double beta_ = 0.5;
  double last_good_ = 0.5;
  double ceiling_ = 1;
};

}  // namespace

absl::StatusOr<Solution> SolveHals(const arma::mat& x, Factors start,
                                   const StoppingRule& rule, Context& context) {
  const double x_squared = arma::dot(x, x);
  Solution best = {start};
  Factors ahead = start;
  Factors accepted = std::move(start);
  Momentum momentum;
  double last_error = arma::datum::inf;
  std::vector<double> best_errors = {arma::datum::inf};

  while (best.iterations < rule.max_iterations) {
    Factors next = ahead;
    Sweep(ahead.amounts.t() * ahead.amounts, x.t() * ahead.amounts, x.n_rows,
          next.spectra);
    ahead.spectra = arma::clamp(
        next.spectra + momentum.beta() * (next.spectra - accepted.spectra), 0,
        arma::datum::inf);
    const arma::mat gram = ahead.spectra.t() * ahead.spectra;
    const arma::mat cross = x * ahead.spectra;
    next.amounts.clamp(0, arma::datum::inf);
    Sweep(gram, cross, x.n_cols, next.amounts);
    ahead.amounts =
        next.amounts + momentum.beta() * (next.amounts - accepted.amounts);

    const double squared = x_squared - 2 * arma::dot(next.amounts, cross) +
                           arma::dot(next.amounts.t() * next.amounts, gram);
    if (!std::isfinite(squared))
      return absl::InternalError("the solver met a number that is not finite");
    const double error = std::sqrt(std::max(squared, 0.0) / x_squared);
    if (error <= best_errors.back())
      best.factors = {next.amounts, ahead.spectra};
    best_errors.push_back(std::min(error, best_errors.back()));
    if (error <= last_error) {
      accepted = std::move(next);
      momentum.OnSuccess();
    } else {
      ahead = accepted;
      momentum.OnFailure();
    }
    last_error = error;

    ++best.iterations;
    UNMIX_RETURN_IF_ERROR(context.Report(
        {"factorizing",
         static_cast<double>(best.iterations) / rule.max_iterations,
         best.iterations, best_errors.back()}));
    if (rule.tolerance > 0 && best_errors.size() > kStallIterations &&
        best_errors.rbegin()[kStallIterations] - best_errors.back() <=
            rule.tolerance * best_errors.back()) {
      best.stop_reason = StopReason::kConverged;
      break;
    }
  }
  return best;
}

}  // namespace unmix
