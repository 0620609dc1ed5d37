// One factor, given the other.

#ifndef UNMIX_CORE_NMF_ALGEBRA_PROJECTION_H_
#define UNMIX_CORE_NMF_ALGEBRA_PROJECTION_H_

#include <armadillo>

#include "core/base/context.h"
#include "core/nmf/algebra/factors.h"

namespace unmix {

// The factor of `side` that fits `x` best beside `other`. `weights` are those
// of the cells' squared errors, or empty. The first may be negative, and the
// second is not.
arma::mat LeastSquaresFactor(const arma::mat& x, const arma::mat& weights,
                             Side side, const arma::mat& other,
                             Context& context);
arma::mat NonNegativeFactor(const arma::mat& x, const arma::mat& weights,
                            Side side, const arma::mat& other,
                            Context& context);

// The non-negative amounts of `spectra` in rows that had no part in finding
// them. NaN is a missing cell.
arma::mat AmountsIn(arma::mat rows, const arma::mat& spectra, Context& context);

}  // namespace unmix

#endif  // UNMIX_CORE_NMF_ALGEBRA_PROJECTION_H_
