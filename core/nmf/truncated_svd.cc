#include "core/nmf/truncated_svd.h"

#include <algorithm>
#include <random>

#include "core/base/status_macros.h"

namespace unmix {
namespace {

constexpr arma::uword kOversampling = 10;
constexpr int kPowerIterations = 2;

arma::mat Orthonormal(const arma::mat& columns) {
  arma::mat q;
  arma::mat r;
  arma::qr_econ(q, r, columns);
  return q;
}

}  // namespace

absl::StatusOr<Svd> TruncatedSvd(const arma::mat& x, int count, uint64_t seed,
                                 Context& context) {
  std::mt19937_64 random(seed);
  std::normal_distribution<double> normal;
  arma::mat probes(x.n_cols,
                   std::min({count + kOversampling, x.n_rows, x.n_cols}));
  probes.imbue([&] { return normal(random); });

  arma::mat range = Orthonormal(x * probes);
  for (int i = 0; i < kPowerIterations; ++i) {
    UNMIX_RETURN_IF_ERROR(context.CheckCancelled());
    range = Orthonormal(x * Orthonormal(x.t() * range));
  }
  Svd svd;
  if (!arma::svd_econ(svd.v, svd.values, svd.u, x.t() * range)) {
    return absl::InternalError("the singular value decomposition failed");
  }
  return Svd{range * svd.u.head_cols(count), svd.values.head(count),
             svd.v.head_cols(count)};
}

}  // namespace unmix
