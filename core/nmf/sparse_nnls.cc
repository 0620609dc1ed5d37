#include "core/nmf/sparse_nnls.h"

#include <optional>
#include <vector>

namespace unmix {
namespace {

// A column is dependent if less than this share of it is new to the model.
constexpr double kMinNewShare = 1e-6;

// A regression under the sweep operator (Goodnight, 1979), which takes a column
// in or out in quadratic time and shows what every other such step would gain.
class Regression {
 public:
  Regression(const arma::mat& gram, const arma::vec& cross, ColumnCost cost)
      : cost_(cost),
        norms_(gram.diag()),
        table_(gram),
        target_(cross),
        included_(cross.size()) {}

  // The column whose removal is called for: a negative one, or else one that is
  // not worth its cost.
  std::optional<arma::uword> ColumnToDrop() const {
    std::optional<arma::uword> worst;
    double lowest = 0;
    for (arma::uword k = 0; k < target_.size(); ++k) {
      if (!included_[k]) continue;
      const double worth =
          target_[k] > 0 ? Effect(k) - cost_(k, target_[k]) : -Effect(k) - 1;
      if (worth < lowest) {
        lowest = worth;
        worst = k;
      }
    }
    return worst;
  }

  std::optional<arma::uword> ColumnToAdd() const {
    std::optional<arma::uword> best;
    double highest = 0;
    for (arma::uword k = 0; k < target_.size(); ++k) {
      if (included_[k] || target_[k] <= 0 ||
          table_.at(k, k) <= kMinNewShare * norms_[k])
        continue;
      if (const double worth =
              Effect(k) - cost_(k, target_[k] / table_.at(k, k));
          worth > highest) {
        highest = worth;
        best = k;
      }
    }
    return best;
  }

  void Toggle(arma::uword k) {
    const double pivot = table_.at(k, k);
    const arma::vec column = table_.col(k);
    const double target = target_[k];
    for (arma::uword j = 0; j < column.size(); ++j) {
      const double ratio = column[j] / pivot;
      double* entries = table_.colptr(j);
      for (arma::uword i = 0; i < column.size(); ++i)
        entries[i] -= ratio * column[i];
      target_[j] -= ratio * target;
    }
    const double scale = (included_[k] ? -1 : 1) / pivot;
    for (arma::uword j = 0; j < column.size(); ++j)
      table_.at(j, k) = table_.at(k, j) = scale * column[j];
    table_.at(k, k) = -1 / pivot;
    target_[k] = scale * target;
    included_[k] = !included_[k];
  }

  arma::vec Solution() const {
    arma::vec h(target_.size());
    for (arma::uword k = 0; k < h.size(); ++k)
      h[k] = included_[k] ? target_[k] : 0;
    return h;
  }

 private:
  // By how much the squared error changes if column k is toggled.
  double Effect(arma::uword k) const {
    return target_[k] * target_[k] / std::abs(table_.at(k, k));
  }

  ColumnCost cost_;
  arma::vec norms_;
  arma::mat table_;
  // For an included column its coefficient; for another, its product with the
  // residual.
  arma::vec target_;
  std::vector<bool> included_;
};

}  // namespace

arma::vec SolveSparseNnls(const arma::mat& gram, const arma::vec& cross,
                          ColumnCost cost) {
  Regression regression(gram, cross, cost);
  // Dropping a negative column can raise the objective, so steps could cycle.
  for (arma::uword step = 0; step < 3 * cross.size(); ++step) {
    const std::optional<arma::uword> entering = regression.ColumnToAdd();
    if (!entering) break;
    regression.Toggle(*entering);
    while (const auto leaving = regression.ColumnToDrop())
      regression.Toggle(*leaving);
  }
  return regression.Solution();
}

}  // namespace unmix
