#ifndef UNMIX_CORE_NMF_RANK_H_
#define UNMIX_CORE_NMF_RANK_H_

#include <armadillo>
#include <cstdint>

#include "absl/status/statusor.h"
#include "core/base/context.h"

namespace unmix {

// The rank at which the singular values of `x` fall most steeply, from 1 to 30.
// The fall after the first counts only if no other is marked, because the first
// value of a non-negative matrix holds its mean and always stands out.
absl::StatusOr<int> ChooseRankByScree(const arma::mat& x, uint64_t seed,
                                      Context& context);

}  // namespace unmix

#endif  // UNMIX_CORE_NMF_RANK_H_
