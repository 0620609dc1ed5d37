// Non-negative least squares from gram = A.t() * A and cross = A.t() * y.

#ifndef UNMIX_CORE_NMF_NNLS_H_
#define UNMIX_CORE_NMF_NNLS_H_

#include <armadillo>
#include <vector>

#include "absl/functional/function_ref.h"

namespace unmix {

using ColumnCost = absl::FunctionRef<double(arma::uword column, double value)>;

// Works by the sweep operator (Goodnight, 1979), which takes a column in or out
// in quadratic time and shows what every other such step would gain. Keeps its
// memory from one problem to the next.
class NnlsSolver {
 public:
  // The non-negative h that minimises |y - A h|^2, exactly. On entry `h` is a
  // guess, of which only the zeros matter.
  void Solve(const arma::mat& gram, const arma::vec& cross, arma::vec& h);

  // Seeks the non-negative h that minimises |y - A h|^2 plus cost(k, h(k)) for
  // each h(k) above zero. With y and A in units of the noise, a cost is the
  // chi-square that a column has to explain.
  //
  // The costs decide only which columns are used. Unlike an L1 penalty they do
  // not shrink the values. The search is stepwise, so its optimum is local.
  arma::vec SolveSparse(const arma::mat& gram, const arma::vec& cross,
                        ColumnCost cost);

 private:
  void Reset(const arma::mat& gram, const arma::vec& cross);
  void Toggle(arma::uword k);
  void Read(arma::vec& h) const;

  // Whether more than `share` of column k lies outside the included ones.
  bool IsNew(arma::uword k, double share) const {
    return table_.at(k, k) > share * norms_[k];
  }

  // By how much the squared error changes if column k is toggled.
  double Effect(arma::uword k) const {
    return target_[k] * target_[k] / std::abs(table_.at(k, k));
  }

  // These return the number of columns if there is none.
  arma::uword ColumnToAdd(ColumnCost cost) const;
  arma::uword ColumnToDrop(ColumnCost cost) const;

  arma::vec norms_;
  arma::mat table_;
  // For an included column its coefficient; for another, its product with the
  // residual.
  arma::vec target_;
  arma::vec pivot_column_;
  std::vector<bool> included_;
};

}  // namespace unmix

#endif  // UNMIX_CORE_NMF_NNLS_H_
