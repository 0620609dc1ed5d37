#include "core/nmf/weights.h"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <optional>
#include <utility>

#include "core/base/status_macros.h"
#include "core/nmf/quick_fit.h"
#include "core/nmf/solvers/noise.h"

namespace unmix {
namespace {

// Where over a tenth of the cells are zero, a zero means only "under the
// smallest value recorded". Returns that value, or else 0.
double CutOff(const arma::mat& x) {
  const arma::vec recorded = arma::nonzeros(x);
  return recorded.empty() || 10 * recorded.size() > 9 * x.n_elem
             ? 0
             : recorded.min();
}

}  // namespace

absl::StatusOr<WeightedData> WeighByNoise(const Problem& problem,
                                          NmfOptions& options,
                                          Context& context) {
  UNMIX_RETURN_IF_ERROR(context.Report({"estimating the noise"}));
  // In a time series: enough rows to halve the noise, and no more than a usual
  // peak is wide.
  constexpr int kSmoothingRows = 5;
  // More than for a rank, since what this fit leaves is taken for noise.
  constexpr int kFitIterations = 200;
  std::optional<Problem> despiked;
  if (options.outlier_sigmas)
    despiked.emplace(WithoutSpikes(problem.x(), context), problem.weights());
  UNMIX_RETURN_IF_ERROR(context.CheckCancelled());
  const Problem& typical = despiked ? *despiked : problem;
  const arma::mat& x = typical.x();
  if (!options.weight_smoothing_rows)
    options.weight_smoothing_rows = RowsAreOrdered(x) ? kSmoothingRows : 0;
  // Weights from the raw cells would favour those that noise lowered.
  arma::mat expected;
  if (*options.weight_smoothing_rows > 0) {
    expected = MovingAverage(x, *options.weight_smoothing_rows);
  } else {
    UNMIX_ASSIGN_OR_RETURN(const Solution fit,
                           QuickFit(typical, *options.rank, Start::kNndsvd,
                                    kFitIterations, options.seed, context));
    expected = fit.factors.Product();
  }

  UNMIX_RETURN_IF_ERROR(context.CheckCancelled());
  const bool additive_is_given = options.additive_noise.has_value();
  if (!options.alpha &&
      (!options.additive_noise || !options.multiplicative_noise)) {
    const NoiseModel noise =
        *options.weight_smoothing_rows > 0
            ? EstimateNoiseOverTime(x, problem.weights())
            : EstimateNoiseFromFit(x, problem.weights(), expected,
                                   *options.rank);
    if (!options.multiplicative_noise)
      options.multiplicative_noise = noise.relative;
    if (!options.additive_noise) options.additive_noise = noise.additive;
  }
  std::vector<std::string> warnings;
  if (!options.alpha) {
    // The additive noise is at least half the cut-off, and this share of the
    // noise of the highest cell. Or a zero would weigh so much more than a peak
    // that only zeros were fitted.
    constexpr double kMinAdditiveShare = 1e-4;
    // In units of the highest cell. They keep the weights finite and above
    // zero.
    constexpr double kLeastSigma = 1e-9;
    constexpr double kMostSigma = 1e9;
    const double least = std::max(
        {CutOff(x) / 2, kMinAdditiveShare * *options.multiplicative_noise,
         kLeastSigma});
    if (additive_is_given && *options.additive_noise < least) {
      warnings.emplace_back(
          "additive_noise was raised, because the zeros of this matrix cannot "
          "be that certain.");
    }
    options.additive_noise =
        std::clamp(*options.additive_noise, least, kMostSigma);
  }

  UNMIX_RETURN_IF_ERROR(context.CheckCancelled());
  arma::mat weights;
  if (options.weighting == Weighting::kDubroca) {
    // Keeps the square finite for any alpha that is given.
    constexpr double kMaxAlpha = 1e12;
    if (!options.alpha)
      options.alpha = *options.multiplicative_noise / *options.additive_noise;
    weights =
        1 / arma::sqrt(1 + arma::square(std::min(*options.alpha, kMaxAlpha) *
                                        expected));
  } else {
    weights = 1 / (std::pow(*options.additive_noise, 2) +
                   arma::square(*options.multiplicative_noise * expected));
  }
  if (problem.weighted()) weights %= problem.weights();
  WeightedData data = {problem.x(), std::move(weights), std::move(warnings)};
  if (options.weighting == Weighting::kInverseVariance &&
      !IsMultiplicative(options.solver)) {
    if (const auto sigma = ClippedSigma(x, expected))
      data.x.replace(0, -*sigma * std::sqrt(2 / std::numbers::pi));
  }
  return data;
}

}  // namespace unmix
