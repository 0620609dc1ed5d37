// Alternating non-negative least squares, each half-step solved exactly. With
// the penalties of Kim and Park (2007) it is their sparse NMF:
//
//   |X - A S|^2 + eta^2 |A|^2
//       + beta * sum over channels of (sum of the spectra)^2
//
// where eta is the maximum of X.

#include <cmath>
#include <cstddef>
#include <memory>
#include <vector>

#include "core/nmf/algebra/nnls.h"
#include "core/nmf/algebra/normal_equations.h"
#include "core/nmf/solvers/solver.h"

namespace unmix {
namespace {

class Anls : public InPlaceAlgorithm {
 public:
  explicit Anls(const SolverRun& run) : InPlaceAlgorithm(run) {
    if (run.options.solver != Solver::kSnmf) return;
    const Problem& problem = run.problem;
    // Weights in any unit then give the same balance with the penalties.
    const double weight =
        problem.energy() / arma::dot(problem.x(), problem.x());
    beta_ = weight * *run.options.snmf_beta;
    if (beta_ > 0) eta_squared_ = weight * std::pow(problem.x().max(), 2);
    for (arma::uword k = run.fixed.first_free(); k < factors_.rank(); ++k) {
      // To where both penalties are equal, as they are in the solution. From
      // elsewhere, the first steps would shrink weak components away.
      const double spectrum =
          std::sqrt(beta_) * arma::norm(factors_.spectra.col(k));
      if (spectrum > 0)
        factors_.ShiftScale(
            Side::kAmounts, k,
            std::sqrt(std::sqrt(eta_squared_) *
                      arma::norm(factors_.amounts.col(k)) / spectrum));
    }
  }

  double Iterate(int /*iteration*/) override {
    const arma::uword rank = factors_.rank();
    Update(Side::kSpectra, beta_ * arma::ones(rank, rank));
    const NormalEquations equations =
        Update(Side::kAmounts, eta_squared_ * arma::eye(rank, rank));
    return LossOf(run_.problem.energy() -
                  arma::accu(equations.Explained(factors_.amounts)) +
                  eta_squared_ * arma::accu(arma::square(factors_.amounts)) +
                  beta_ *
                      arma::accu(arma::square(arma::sum(factors_.spectra, 1))));
  }

 private:
  NormalEquations Update(Side side, const arma::mat& penalty) {
    NormalEquations equations(run_.problem, side, factors_, run_.context);
    const std::vector<RowBlock> blocks = run_.problem.single().BlocksOf(side);
    if (run_.fixed[side] < factors_.rank()) {
      run_.context
          .ParallelFor(
              blocks.size(),
              [&](size_t i) { SolveRows(equations, penalty, side, blocks[i]); })
          .IgnoreError();
    }
    return equations;
  }

  void SolveRows(const NormalEquations& equations, const arma::mat& penalty,
                 Side side, RowBlock block) {
    arma::mat& factor = factors_[side];
    const arma::uword rank = factor.n_cols;
    const arma::uword fixed = run_.fixed[side];
    NnlsSolver solver;
    arma::mat gram;
    arma::mat free_gram;
    arma::vec cross(rank - fixed);
    arma::vec h(rank - fixed);
    for (arma::uword i = block.first; i < block.first + block.rows; ++i) {
      equations.GramOfRow(i, gram);
      gram += penalty;
      free_gram = gram.submat(fixed, fixed, rank - 1, rank - 1);
      for (arma::uword k = fixed; k < rank; ++k) {
        h[k - fixed] = factor.at(i, k);
        cross[k - fixed] = equations.cross().at(i, k);
        for (arma::uword l = 0; l < fixed; ++l)
          cross[k - fixed] -= gram.at(k, l) * factor.at(i, l);
      }
      solver.Solve(free_gram, cross, h);
      // As in SetColumn(), a component that the other factor lost keeps its
      // value.
      for (arma::uword k = fixed; k < rank; ++k) {
        if (gram.at(k, k) > 0) factor.at(i, k) = h[k - fixed];
      }
    }
  }

  double beta_ = 0;
  double eta_squared_ = 0;
};

}  // namespace

std::unique_ptr<Algorithm> NewAnls(const SolverRun& run) {
  return std::make_unique<Anls>(run);
}

}  // namespace unmix
