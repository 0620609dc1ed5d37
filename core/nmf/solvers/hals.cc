// HALS a column at a time, which allows weights, penalties and shapes.

#include <algorithm>
#include <cmath>
#include <memory>
#include <utility>
#include <vector>

#include "core/nmf/algebra/normal_equations.h"
#include "core/nmf/algebra/shape_constraints.h"
#include "core/nmf/solvers/solver.h"
#include "core/stats/quantile.h"

namespace unmix {
namespace {

// For each half-step. Setting up the equations costs more than a sweep, so a
// few use them better than one. Many would refine against a factor that is
// about to move.
constexpr int kHalsSweeps = 3;

// Minimises the weighted squared error plus, for each component and each
// factor, 2 * penalty * |this factor|_1 * |the other|_2. That is an L1 penalty
// with the other factor's norm held at 1, so it cannot be dodged by moving the
// scale.
class ConstrainedHals : public InPlaceAlgorithm {
 public:
  explicit ConstrainedHals(const SolverRun& run) : InPlaceAlgorithm(run) {
    const Problem& problem = run.problem;
    const auto cells = static_cast<double>(problem.x().n_elem);
    const double mean_weight =
        problem.weighted() ? arma::accu(problem.weights()) / cells : 1;
    // Scaled by the shape, so that more rows of the same change nothing.
    const double unit = std::sqrt(mean_weight * problem.energy() / cells);
    amounts_penalty_ =
        run.options.amounts_sparsity * unit * std::sqrt(problem.x().n_cols);
    spectra_penalty_ =
        run.options.spectra_sparsity * unit * std::sqrt(problem.x().n_rows);
  }

  double Iterate(int /*iteration*/) override {
    for (arma::uword k = run_.fixed.first_free(); k < factors_.rank(); ++k) {
      factors_.ShiftScale(Side::kSpectra, k, factors_.spectra.col(k).max());
    }
    Update(Side::kSpectra);
    double objective =
        run_.problem.energy() -
        arma::accu(Update(Side::kAmounts).Explained(factors_.amounts));
    for (const Side side : {Side::kAmounts, Side::kSpectra}) {
      for (arma::uword k = 0; k < factors_.rank(); ++k) {
        objective += 2 * PenaltyOn(side, k) *
                     arma::accu(factors_[side].col(k)) *
                     arma::norm(factors_[Opposite(side)].col(k));
      }
    }
    return LossOf(objective);
  }

 private:
  // On a fixed column, a penalty could only shrink the other factor.
  double PenaltyOn(Side side, arma::uword k) const {
    if (k < run_.fixed[side]) return 0;
    return side == Side::kAmounts ? amounts_penalty_ : spectra_penalty_;
  }

  NormalEquations Update(Side side) {
    NormalEquations equations(run_.problem, side, factors_, run_.context);
    arma::mat& factor = factors_[side];
    const arma::mat& other = factors_[Opposite(side)];
    for (int sweep = 0; sweep < kHalsSweeps; ++sweep) {
      for (arma::uword k = run_.fixed[side]; k < factor.n_cols; ++k) {
        const arma::vec pull = equations.Pull(factor, k) -
                               PenaltyOn(side, k) * arma::norm(other.col(k));
        arma::vec precision = equations.Precision(k);
        // The other factor's penalty is on this column's 2-norm, which the
        // square bounds from above.
        if (const double norm = arma::norm(factor.col(k)); norm > 0) {
          precision +=
              PenaltyOn(Opposite(side), k) * arma::accu(other.col(k)) / norm;
        }
        if (side == Side::kAmounts &&
            (run_.options.single_peaked ||
             run_.options.profile_smoothing_rows > 0)) {
          SetShaped(pull, precision, k);
        } else {
          SetColumn(pull, precision, k, factor);
        }
      }
    }
    return equations;
  }

  void SetShaped(const arma::vec& pull, const arma::vec& precision,
                 arma::uword k) {
    // The fits need positive weights. With this share of the highest, a row
    // that has no data follows its neighbours.
    constexpr double kLeastWeightShare = 1e-12;
    if (precision.max() <= 0) return;
    const arma::vec positive = arma::clamp(
        precision, kLeastWeightShare * precision.max(), arma::datum::inf);
    const auto weights = arma::conv_to<std::vector<double>>::from(positive);
    auto curve = arma::conv_to<std::vector<double>>::from(pull / positive);
    if (const double rows = run_.options.profile_smoothing_rows; rows > 0) {
      // The smoother reaches about (stiffness / weight)^(1/4) rows to each
      // side. By the least precision, no part is smoothed over more than
      // `rows`.
      const double stiffness =
          std::pow(rows / 2, 4) * positive(arma::find(precision > 0)).min();
      curve = FitSmooth(curve, weights, stiffness);
    }
    if (run_.options.single_peaked) curve = FitSinglePeak(curve, weights);
    factors_.amounts.col(k) = NonNegative(arma::vec(curve));
  }

  double amounts_penalty_ = 0;
  double spectra_penalty_ = 0;
};

// After Gillis (2012): an L1 penalty on the spectra that is set so that they
// have the target share of zeros. Instead of nudging it up and down, each sweep
// takes it straight from the quantile of the values that the spectra would have
// without it.
class SparseHals : public InPlaceAlgorithm {
 public:
  using InPlaceAlgorithm::InPlaceAlgorithm;

  double Iterate(int /*iteration*/) override {
    for (arma::uword k = run_.fixed.first_free(); k < factors_.rank(); ++k) {
      factors_.ShiftScale(Side::kSpectra, k, factors_.spectra.col(k).max());
    }
    const NormalEquations for_spectra(run_.problem, Side::kSpectra, factors_,
                                      run_.context);
    for (int sweep = 0; sweep < kHalsSweeps; ++sweep) {
      const double threshold = Threshold(for_spectra);
      for (arma::uword k = run_.fixed.spectra; k < factors_.rank(); ++k) {
        const arma::vec precision = for_spectra.Precision(k);
        const arma::vec strength = Strength(for_spectra, k);
        // A spectrum must not vanish, so it keeps what is above half of its
        // highest value.
        const double own_threshold =
            std::min(threshold, std::max(strength.max() / 2, 0.0));
        SetColumn((strength - own_threshold) % arma::sqrt(precision), precision,
                  k, factors_.spectra);
      }
    }
    const NormalEquations for_amounts(run_.problem, Side::kAmounts, factors_,
                                      run_.context);
    for_amounts.Sweep(factors_.amounts, run_.fixed.amounts, kHalsSweeps);
    return LossOf(run_.problem.energy() -
                  arma::accu(for_amounts.Explained(factors_.amounts)));
  }

 private:
  // The unpenalised values of spectrum k, were its amounts of norm 1.
  arma::vec Strength(const NormalEquations& equations, arma::uword k) const {
    return equations.Pull(factors_.spectra, k) /
           (arma::sqrt(equations.Precision(k)) + 1e-150);
  }

  double Threshold(const NormalEquations& equations) const {
    if (*run_.options.target_sparsity == 0) return 0;
    std::vector<double> strengths;
    for (arma::uword k = run_.fixed.spectra; k < factors_.rank(); ++k) {
      const arma::vec strength = Strength(equations, k);
      strengths.insert(strengths.end(), strength.begin(), strength.end());
    }
    return std::max(
        0.0, Quantile(std::move(strengths), *run_.options.target_sparsity));
  }
};

}  // namespace

std::unique_ptr<Algorithm> NewConstrainedHals(const SolverRun& run) {
  return std::make_unique<ConstrainedHals>(run);
}

std::unique_ptr<Algorithm> NewSparseHals(const SolverRun& run) {
  return std::make_unique<SparseHals>(run);
}

}  // namespace unmix
