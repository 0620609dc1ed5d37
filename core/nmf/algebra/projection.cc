#include "core/nmf/algebra/projection.h"

#include "core/nmf/algebra/nnls.h"
#include "core/nmf/algebra/normal_equations.h"

namespace unmix {
namespace {

// solve(gram, cross, row) sets each row of the factor.
template <typename SolveRow>
arma::mat FactorByRows(const arma::mat& x, const arma::mat& weights, Side side,
                       const arma::mat& other, Context& context,
                       SolveRow solve) {
  const arma::mat weighted =
      weights.empty() ? arma::mat() : arma::mat(x % weights);
  const NormalEquations equations(weights.empty() ? x : weighted, weights, side,
                                  other, context);
  arma::mat factor(arma::size(equations.cross()));
  arma::mat gram;
  arma::vec row(other.n_cols);
  for (arma::uword i = 0; i < factor.n_rows && !context.cancelled(); ++i) {
    equations.GramOfRow(i, gram);
    solve(gram, arma::vec(equations.cross().row(i).t()), row);
    factor.row(i) = row.t();
  }
  return factor;
}

}  // namespace

arma::mat LeastSquaresFactor(const arma::mat& x, const arma::mat& weights,
                             Side side, const arma::mat& other,
                             Context& context) {
  if (weights.empty()) {
    const arma::mat inverse = other * arma::pinv(other.t() * other);
    return side == Side::kAmounts ? arma::mat(x * inverse)
                                  : arma::mat(x.t() * inverse);
  }
  // Rows without a missing cell have the same equations, and share their
  // inverse.
  arma::mat last_gram;
  arma::mat inverse;
  return FactorByRows(
      x, weights, side, other, context,
      [&](const arma::mat& gram, const arma::vec& cross, arma::vec& row) {
        if (!arma::approx_equal(gram, last_gram, "absdiff", 0))
          inverse = arma::pinv(last_gram = gram);
        row = inverse * cross;
      });
}

arma::mat NonNegativeFactor(const arma::mat& x, const arma::mat& weights,
                            Side side, const arma::mat& other,
                            Context& context) {
  NnlsSolver solver;
  return FactorByRows(x, weights, side, other, context,
                      [&](const arma::mat& gram, const arma::vec& cross,
                          arma::vec& row) { solver.Solve(gram, cross, row); });
}

arma::mat AmountsIn(arma::mat rows, const arma::mat& spectra,
                    Context& context) {
  if (rows.empty()) return arma::mat(0, spectra.n_cols);
  arma::mat known;
  if (rows.has_nan()) {
    known.ones(arma::size(rows));
    known(arma::find_nonfinite(rows)).zeros();
    rows.replace(arma::datum::nan, 0);
  }
  return NonNegativeFactor(rows, known, Side::kAmounts, spectra, context);
}

}  // namespace unmix
