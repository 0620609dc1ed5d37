// Principal component analysis, for the scree and for comparison with NMF.

#ifndef UNMIX_CORE_NMF_ALGEBRA_PCA_H_
#define UNMIX_CORE_NMF_ALGEBRA_PCA_H_

#include <armadillo>
#include <cstdint>

#include "absl/status/statusor.h"
#include "core/base/context.h"
#include "core/nmf/algebra/factors.h"

namespace unmix {

// Of a matrix of maximum 1, the mean square that centring may leave by rounding
// alone: 1e-12 in each cell.
inline constexpr double kRoundingVariance = 1e-24;
// Keeps rounding from leaving a sum of shares just short of its target.
inline constexpr double kVarianceShareSlack = 1e-9;

struct PrincipalComponents {
  // The scores, and loadings of norm 1. Each pair has the sign under which the
  // scores' longer tail is positive.
  Factors factors;
  // The share of the variance that each holds. All are 0 if the rows are equal.
  arma::vec shares;
};

// The first `count`, or as many as the matrix has, of `x` with its columns
// centred. A missing cell counts as its column's mean, which gives it no say.
// Fails only if cancelled.
absl::StatusOr<PrincipalComponents> FindPrincipalComponents(arma::mat x,
                                                            int count,
                                                            uint64_t seed,
                                                            Context& context);

}  // namespace unmix

#endif  // UNMIX_CORE_NMF_ALGEBRA_PCA_H_
