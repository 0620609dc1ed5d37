#ifndef UNMIX_CORE_NMF_SPARSE_NNLS_H_
#define UNMIX_CORE_NMF_SPARSE_NNLS_H_

#include <armadillo>

#include "absl/functional/function_ref.h"

namespace unmix {

using ColumnCost = absl::FunctionRef<double(arma::uword column, double value)>;

// Seeks the non-negative `h` that minimises |y - A h|^2 plus cost(k, h(k)) for
// each h(k) above zero, given gram = A.t() * A and cross = A.t() * y. With y
// and A in units of the noise, a cost is the chi-square that a column has to
// explain.
//
// The costs decide only which columns are used. Unlike an L1 penalty they do
// not shrink the values. The search is stepwise, so its optimum is local.
arma::vec SolveSparseNnls(const arma::mat& gram, const arma::vec& cross,
                          ColumnCost cost);

}  // namespace unmix

#endif  // UNMIX_CORE_NMF_SPARSE_NNLS_H_
