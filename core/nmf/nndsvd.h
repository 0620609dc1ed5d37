#ifndef UNMIX_CORE_NMF_NNDSVD_H_
#define UNMIX_CORE_NMF_NNDSVD_H_

#include <armadillo>
#include <cstdint>

#include "absl/status/statusor.h"
#include "core/base/context.h"
#include "core/nmf/factors.h"

namespace unmix {

// The start of Boutsidis and Gallopoulos (2008): the dominant non-negative part
// of each leading singular pair of `x`. The pairs come from a randomised SVD,
// hence the seed. `rank` must not exceed either dimension of `x`.
absl::StatusOr<Factors> NndsvdStart(const arma::mat& x, int rank, uint64_t seed,
                                    Context& context);

}  // namespace unmix

#endif  // UNMIX_CORE_NMF_NNDSVD_H_
