#include "core/nmf/algebra/pca.h"

#include <algorithm>

#include "core/base/status_macros.h"
#include "core/nmf/algebra/truncated_svd.h"

namespace unmix {

absl::StatusOr<PrincipalComponents> FindPrincipalComponents(arma::mat x,
                                                            int count,
                                                            uint64_t seed,
                                                            Context& context) {
  double unit = 0;
  for (arma::uword j = 0; j < x.n_cols; ++j) {
    arma::vec column = x.unsafe_col(j);
    const arma::vec known = column(arma::find_finite(column));
    if (!known.empty()) {
      unit = std::max(unit, arma::abs(known).max());
      column -= arma::mean(known);
    }
    column.replace(arma::datum::nan, 0);
  }
  // So that no square overflows.
  if (unit > 0) x /= unit;
  const auto wanted = std::min<arma::uword>(
      {static_cast<arma::uword>(count), x.n_rows, x.n_cols});
  PrincipalComponents result = {
      {arma::zeros(x.n_rows, wanted), arma::zeros(x.n_cols, wanted)},
      arma::zeros(wanted)};
  const double total = arma::dot(x, x);
  if (total <= kRoundingVariance * x.n_elem) return result;
  UNMIX_ASSIGN_OR_RETURN(
      const Svd svd,
      TruncatedSvd(Operand<double>(x, Operand<double>::Storage::kDense), wanted,
                   seed, context));
  for (arma::uword k = 0; k < std::min(wanted, svd.values.size()); ++k) {
    const double sign = arma::accu(arma::pow(svd.u.col(k), 3)) < 0 ? -1 : 1;
    result.factors.amounts.col(k) = sign * unit * svd.values[k] * svd.u.col(k);
    result.factors.spectra.col(k) = sign * svd.v.col(k);
    result.shares[k] = svd.values[k] * svd.values[k] / total;
  }
  return result;
}

}  // namespace unmix
