#ifndef UNMIX_CORE_NMF_ALGEBRA_PROBLEM_H_
#define UNMIX_CORE_NMF_ALGEBRA_PROBLEM_H_

#include <armadillo>
#include <utility>

#include "core/nmf/algebra/products.h"

namespace unmix {

// A matrix to factorize, with the weight of each cell's squared error.
// Immutable, so restarts share it.
class Problem {
 public:
  // `x` has a maximum of about 1, and is non-negative but for noise. A cell of
  // weight zero should hold a guess, which starts use. `weights` is empty if
  // all are 1.
  explicit Problem(arma::mat x, arma::mat weights = {})
      : x_(std::move(x)),
        weights_(std::move(weights)),
        weighted_x_(weighted() ? x_ % weights_ : arma::mat()),
        energy_(arma::dot(x_, weighted_x())),
        single_(x_, Operand<float>::Storage::kWhicheverIsFaster) {}

  const arma::mat& x() const { return x_; }
  bool weighted() const { return !weights_.empty(); }
  const arma::mat& weights() const { return weights_; }
  const arma::mat& weighted_x() const { return weighted() ? weighted_x_ : x_; }

  // The weighted sum of squares.
  double energy() const { return energy_; }

  // x in single precision.
  const Operand<float>& single() const { return single_; }

  arma::mat ReleaseX() && { return std::move(x_); }

 private:
  arma::mat x_;
  arma::mat weights_;
  arma::mat weighted_x_;
  double energy_;
  Operand<float> single_;
};

}  // namespace unmix

#endif  // UNMIX_CORE_NMF_ALGEBRA_PROBLEM_H_
