#include "core/nmf/rank.h"

#include <algorithm>

#include "core/base/status_macros.h"
#include "core/nmf/truncated_svd.h"

namespace unmix {

absl::StatusOr<int> ChooseRankByScree(const arma::mat& x, uint64_t seed,
                                      Context& context) {
  constexpr arma::uword kMaxRank = 30;
  constexpr double kMarkedFall = 1.3;
  // The last values of a nearly square matrix fall steeply even in pure noise.
  const arma::uword smaller = std::min(x.n_rows, x.n_cols);
  const auto count =
      static_cast<int>(std::min({kMaxRank + 1, smaller / 2 + 1, smaller}));
  UNMIX_ASSIGN_OR_RETURN(const Svd svd, TruncatedSvd(x, count, seed, context));
  const double rounding = 1e-7 * svd.values(0);
  int rank = 1;
  double steepest = kMarkedFall;
  for (int k = 2; k < count; ++k) {
    const double fall = svd.values(k - 1) / std::max(svd.values(k), rounding);
    if (fall > steepest) {
      steepest = fall;
      rank = k;
    }
  }
  return rank;
}

}  // namespace unmix
