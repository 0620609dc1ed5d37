#include "core/nmf/nndsvd.h"

#include <cmath>

#include "core/base/status_macros.h"
#include "core/nmf/truncated_svd.h"

namespace unmix {
namespace {

arma::vec PositivePart(const arma::vec& v) {
  return arma::clamp(v, 0, arma::datum::inf);
}

}  // namespace

absl::StatusOr<Factors> NndsvdStart(const arma::mat& x, int rank, uint64_t seed,
                                    Context& context) {
  UNMIX_ASSIGN_OR_RETURN(const Svd svd, TruncatedSvd(x, rank, seed, context));
  Factors start = {arma::zeros(x.n_rows, rank), arma::zeros(x.n_cols, rank)};
  for (int k = 0; k < rank; ++k) {
    double best = 0;
    for (const double sign : {1.0, -1.0}) {
      const arma::vec u = PositivePart(sign * svd.u.col(k));
      const arma::vec v = PositivePart(sign * svd.v.col(k));
      const double share = arma::norm(u) * arma::norm(v);
      if (share <= best) continue;
      best = share;
      const double scale = std::sqrt(svd.values(k) * share);
      start.amounts.col(k) = scale * arma::normalise(u);
      start.spectra.col(k) = scale * arma::normalise(v);
    }
  }
  return start;
}

}  // namespace unmix
