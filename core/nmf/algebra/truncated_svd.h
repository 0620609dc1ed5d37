// The leading singular vectors of a large matrix, for starts and for PCA.

#ifndef UNMIX_CORE_NMF_ALGEBRA_TRUNCATED_SVD_H_
#define UNMIX_CORE_NMF_ALGEBRA_TRUNCATED_SVD_H_

#include <armadillo>
#include <cstdint>

#include "absl/status/statusor.h"
#include "core/base/context.h"
#include "core/nmf/algebra/products.h"

namespace unmix {

// X is approximated by u * diagmat(values) * v.t(). The values descend.
struct Svd {
  arma::mat u;
  arma::vec values;
  arma::mat v;
};

// Up to `count` leading singular triplets of `x`, by the randomised method of
// Halko, Martinsson and Tropp (2011). Values under the root of T's precision,
// as a share of the first, are rough.
template <typename T>
absl::StatusOr<Svd> TruncatedSvd(const Operand<T>& x, arma::uword count,
                                 uint64_t seed, Context& context);

}  // namespace unmix

#endif  // UNMIX_CORE_NMF_ALGEBRA_TRUNCATED_SVD_H_
