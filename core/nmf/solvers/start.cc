#include "core/nmf/solvers/start.h"

#include <algorithm>
#include <cmath>
#include <random>
#include <utility>

#include "core/base/status_macros.h"
#include "core/nmf/algebra/normal_equations.h"
#include "core/nmf/algebra/truncated_svd.h"
#include "core/nmf/solvers/noise.h"

namespace unmix {
namespace {

Factors ZeroFactors(const Problem& problem, arma::uword rank) {
  return {arma::zeros(problem.x().n_rows, rank),
          arma::zeros(problem.x().n_cols, rank)};
}

// Uniform, and scaled so that the product has the mean of the data.
Factors RandomStart(const Problem& problem, arma::uword rank, uint64_t seed) {
  std::mt19937_64 random(seed);
  const double mean = arma::accu(arma::abs(problem.x())) /
                      static_cast<double>(problem.x().n_elem);
  std::uniform_real_distribution<double> uniform(
      0, 2 * std::sqrt(mean / static_cast<double>(rank)));
  Factors start = ZeroFactors(problem, rank);
  start.amounts.imbue([&] { return uniform(random); });
  start.spectra.imbue([&] { return uniform(random); });
  return start;
}

// Boutsidis and Gallopoulos (2008): the larger non-negative part of each
// singular pair.
absl::StatusOr<Factors> NndsvdStart(const Problem& problem, arma::uword rank,
                                    uint64_t seed, Context& context) {
  UNMIX_ASSIGN_OR_RETURN(const Svd svd,
                         TruncatedSvd(problem.single(), rank, seed, context));
  Factors start = ZeroFactors(problem, rank);
  for (arma::uword k = 0; k < svd.values.size(); ++k) {
    double best = 0;
    for (const double sign : {1.0, -1.0}) {
      const arma::vec u = NonNegative(sign * svd.u.col(k));
      const arma::vec v = NonNegative(sign * svd.v.col(k));
      const double u_norm = std::sqrt(arma::dot(u, u));
      const double v_norm = std::sqrt(arma::dot(v, v));
      if (u_norm * v_norm <= best) continue;
      best = u_norm * v_norm;
      const double scale = std::sqrt(svd.values[k] * best);
      start.amounts.col(k) = scale / u_norm * u;
      start.spectra.col(k) = scale / v_norm * v;
    }
  }
  return start;
}

// The peak of `eic` around row `apex`, from valley to valley.
arma::vec PeakAround(const arma::vec& eic, const arma::vec& smooth,
                     arma::uword apex) {
  // Noise makes small valleys. A real one lies a fifth under the apex, and is
  // followed by a rise of a fifth.
  constexpr double kMaxValleyShare = 0.8;
  constexpr double kMinRiseRatio = 1.2;
  arma::vec peak(eic.size());
  for (const int direction : {-1, 1}) {
    double lowest = smooth[apex];
    for (arma::uword i = apex; i < eic.size() && smooth[i] > 0;
         i += direction) {
      if (lowest < kMaxValleyShare * smooth[apex] &&
          smooth[i] > kMinRiseRatio * lowest)
        break;
      lowest = std::min(lowest, smooth[i]);
      peak[i] = eic[i];
    }
  }
  return peak;
}

// Takes, one after another, the channel that the profiles so far explain worst
// for its size, or with weights for its noise. If the rows are a time series,
// only its one peak.
absl::StatusOr<Factors> PurestStart(const Problem& problem, arma::uword rank,
                                    Context& context) {
  // Of the largest channel's sum. It is added to each, or a channel of mere
  // noise would be the worst for its size.
  constexpr double kSizeOffsetShare = 0.05;
  // Averaging over time keeps a single spike from passing for a compound. The
  // apex and the valleys need a smoother curve, but one that keeps a narrow
  // peak.
  constexpr int kSpikeRows = 3;
  constexpr int kShapeRows = 5;
  // The apex is sought where the residual is at least half its largest, so its
  // square a quarter.
  constexpr double kMinApexMisfitShare = 0.25;
  // A start need only be rough, and the earlier components are nearly fitted.
  constexpr int kSweeps = 10;
  const arma::mat& x = problem.x();
  const bool time_series = RowsAreOrdered(NonNegative(x));
  arma::rowvec emphasis = arma::ones<arma::rowvec>(x.n_cols);
  if (!problem.weighted())
    emphasis =
        1 / arma::square(arma::sum(x) + kSizeOffsetShare * arma::sum(x).max());
  Factors start = ZeroFactors(problem, 0);
  for (arma::uword k = 0; k < rank; ++k) {
    UNMIX_RETURN_IF_ERROR(context.CheckCancelled());
    arma::mat left = x - start.Product();
    if (time_series) left = MovingAverage(left, kSpikeRows);
    arma::mat misfit = arma::square(time_series ? NonNegative(left) : left);
    if (problem.weighted()) misfit %= problem.weights();
    const arma::uword worst = arma::index_max(emphasis % arma::sum(misfit));
    arma::vec profile = NonNegative(x.col(worst));
    if (time_series) {
      const arma::uword apex =
          MovingAverage(NonNegative(left.col(worst)) %
                            (misfit.col(worst) >
                             kMinApexMisfitShare * misfit.col(worst).max()),
                        kShapeRows)
              .index_max();
      const arma::vec unexplained =
          NonNegative(profile - start.amounts * start.spectra.row(worst).t());
      profile =
          PeakAround(unexplained, MovingAverage(unexplained, kShapeRows), apex);
    }
    start.amounts.insert_cols(k, arma::normalise(profile));
    start.spectra.insert_cols(k, 1);
    // The compound's other channels then clear the profile of this one's noise.
    for (const Side side : {Side::kSpectra, Side::kAmounts, Side::kSpectra}) {
      NormalEquations(problem, side, start, context)
          .Sweep(start[side], 0, kSweeps);
    }
  }
  return start;
}

absl::StatusOr<Factors> StartFromData(const Problem& problem, Start start,
                                      arma::uword rank, uint64_t seed,
                                      Context& context) {
  if (start == Start::kRandom || problem.energy() == 0)
    return RandomStart(problem, rank, seed);
  UNMIX_ASSIGN_OR_RETURN(Factors factors,
                         start == Start::kNndsvd
                             ? NndsvdStart(problem, rank, seed, context)
                             : PurestStart(problem, rank, context));
  // A component that is zero on both sides could never grow.
  const arma::uvec empty = arma::find(arma::max(factors.amounts) == 0);
  if (!empty.empty())
    factors.amounts.cols(empty) =
        RandomStart(problem, empty.size(), seed).amounts;
  return factors;
}

}  // namespace

absl::StatusOr<Factors> MakeStart(const Problem& problem, Start start, int rank,
                                  const Factors& given, uint64_t seed,
                                  Context& context) {
  const arma::uword known =
      std::max(given.amounts.n_cols, given.spectra.n_cols);
  if (known == 0) return StartFromData(problem, start, rank, seed, context);

  // Many, since what this fit leaves becomes the start of the other components.
  constexpr int kSweeps = 50;
  Factors factors = ZeroFactors(problem, known);
  for (const Side side : {Side::kAmounts, Side::kSpectra}) {
    if (!given[side].empty())
      factors[side].head_cols(given[side].n_cols) = given[side];
  }
  for (const Side side : {Side::kAmounts, Side::kSpectra}) {
    if (given[side].n_cols == known) continue;
    NormalEquations(problem, side, factors, context)
        .Sweep(factors[side], given[side].n_cols, kSweeps);
  }
  if (std::cmp_equal(known, rank)) return factors;
  const Problem rest(NonNegative(problem.x() - factors.Product()),
                     problem.weights());
  UNMIX_ASSIGN_OR_RETURN(
      const Factors more,
      StartFromData(rest, start, rank - known, seed, context));
  return Factors{arma::join_rows(factors.amounts, more.amounts),
                 arma::join_rows(factors.spectra, more.spectra)};
}

}  // namespace unmix
