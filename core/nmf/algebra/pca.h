#ifndef UNMIX_CORE_NMF_ALGEBRA_PCA_H_
#define UNMIX_CORE_NMF_ALGEBRA_PCA_H_

#include <armadillo>
#include <cstdint>

#include "absl/status/statusor.h"
#include "core/base/context.h"
#include "core/nmf/algebra/factors.h"

namespace unmix {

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
