#include "core/nmf/algebra/nnls.h"

#include <algorithm>
#include <cmath>

namespace unmix {

void NnlsSolver::Solve(const arma::mat& gram, const arma::vec& cross,
                       arma::vec& h) {
  // Of a column's squared norm. With less outside the included columns, a pivot
  // on it would magnify rounding errors.
  constexpr double kMinNewShare = 1e-11;
  // Of a column's product with y. A smaller one with the residual is rounding.
  constexpr double kMinGradientShare = 1e-13;
  // Murty's rule, always toggling the first column that is on the wrong side,
  // cannot cycle in exact arithmetic. This bound is for rounding.
  constexpr int kMaxStepsPerColumn = 100;
  Reset(gram, cross);
  const arma::uword n = cross.size();
  for (arma::uword k = 0; k < n; ++k) {
    if (h[k] > 0 && IsNew(k, kMinNewShare)) Toggle(k);
  }
  for (arma::uword step = 0; step < kMaxStepsPerColumn * n; ++step) {
    arma::uword k = 0;
    while (k < n && !(included_[k] ? target_[k] < 0
                                   : target_[k] > kMinGradientShare *
                                                      std::abs(cross[k]) &&
                                         IsNew(k, kMinNewShare)))
      ++k;
    if (k == n) break;
    Toggle(k);
  }
  Read(h);
}

void NnlsSolver::Reset(const arma::mat& gram, const arma::vec& cross) {
  norms_ = gram.diag();
  table_ = gram;
  target_ = cross;
  included_.assign(cross.size(), false);
}

void NnlsSolver::Toggle(arma::uword k) {
  const arma::uword n = target_.size();
  const double pivot = table_.at(k, k);
  const double target = target_[k];
  pivot_column_ = table_.col(k);
  for (arma::uword j = 0; j < n; ++j) {
    const double ratio = pivot_column_[j] / pivot;
    double* entries = table_.colptr(j);
    for (arma::uword i = 0; i < n; ++i) entries[i] -= ratio * pivot_column_[i];
    target_[j] -= ratio * target;
  }
  const double scale = (included_[k] ? -1 : 1) / pivot;
  for (arma::uword j = 0; j < n; ++j)
    table_.at(j, k) = table_.at(k, j) = scale * pivot_column_[j];
  table_.at(k, k) = -1 / pivot;
  target_[k] = scale * target;
  included_[k] = !included_[k];
}

void NnlsSolver::Read(arma::vec& h) const {
  for (arma::uword k = 0; k < h.size(); ++k)
    h[k] = included_[k] ? std::max(target_[k], 0.0) : 0;
}

}  // namespace unmix
