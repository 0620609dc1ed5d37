// Non-negative least squares from gram = A.t() * A and cross = A.t() * y.

#ifndef UNMIX_CORE_NMF_ALGEBRA_NNLS_H_
#define UNMIX_CORE_NMF_ALGEBRA_NNLS_H_

#include <armadillo>
#include <vector>

namespace unmix {

// Works by the sweep operator (Goodnight, 1979), which takes a column in or out
// in quadratic time. Keeps its memory from one problem to the next.
class NnlsSolver {
 public:
  // The non-negative h that minimises |y - A h|^2, exactly. On entry `h` is a
  // guess, of which only the zeros matter.
  void Solve(const arma::mat& gram, const arma::vec& cross, arma::vec& h);

 private:
  void Reset(const arma::mat& gram, const arma::vec& cross);
  void Toggle(arma::uword k);
  void Read(arma::vec& h) const;

  // Whether more than `share` of column k lies outside the included ones.
  bool IsNew(arma::uword k, double share) const {
    return table_.at(k, k) > share * norms_[k];
  }

  arma::vec norms_;
  arma::mat table_;
  // For an included column its coefficient; for another, its product with the
  // residual.
  arma::vec target_;
  arma::vec pivot_column_;
  std::vector<bool> included_;
};

}  // namespace unmix

#endif  // UNMIX_CORE_NMF_ALGEBRA_NNLS_H_
