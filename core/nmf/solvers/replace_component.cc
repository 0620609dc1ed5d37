#include "core/nmf/solvers/replace_component.h"

#include <random>

#include "core/base/seed.h"

namespace unmix {
namespace {

// For each column, the squared norm of its part outside the span of the others.
arma::vec OwnParts(const arma::mat& factor) {
  // Of the largest entry. It keeps the inverse finite if columns are equal or
  // empty.
  constexpr double kRidgeShare = 1e-9;
  arma::mat gram = factor.t() * factor;
  gram.diag() += kRidgeShare * gram.max() + 1e-300;
  return 1 / arma::inv(gram).eval().diag();
}

}  // namespace

Factors ReplaceComponent(const SolverRun& run, Factors factors, size_t trial) {
  const arma::uword first = run.fixed.first_free();
  const arma::vec loss = OwnParts(factors.amounts) % OwnParts(factors.spectra);
  const arma::uvec order =
      arma::stable_sort_index(loss.tail(loss.size() - first));
  const arma::uword k = first + order[trial % order.size()];

  // Two power iterations on the residual: so few that each trial finds another
  // pattern.
  constexpr int kHalfSteps = 4;
  std::mt19937_64 random(SeedFor(run.seed, trial));
  std::normal_distribution<double> normal;
  Factors pattern = {{}, arma::vec(factors.spectra.n_rows).imbue([&] {
                       return normal(random);
                     })};
  for (int step = 0; step < kHalfSteps; ++step) {
    const Side side = step % 2 == 0 ? Side::kAmounts : Side::kSpectra;
    arma::mat& other = pattern[Opposite(side)] =
        arma::normalise(pattern[Opposite(side)]);
    pattern[side] = Multiply(run.problem.x(), side, other, run.context) -
                    factors[side] * (factors[Opposite(side)].t() * other);
  }
  const double sign = arma::accu(arma::pow(pattern.amounts, 3)) < 0 ? -1 : 1;
  factors.amounts.col(k) = arma::norm(factors.amounts.col(k)) *
                           arma::normalise(NonNegative(sign * pattern.amounts));
  factors.spectra.col(k).zeros();
  return factors;
}

}  // namespace unmix
