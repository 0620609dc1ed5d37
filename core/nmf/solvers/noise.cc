#include "core/nmf/solvers/noise.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <optional>
#include <vector>

#include "core/nmf/algebra/factors.h"
#include "core/nmf/algebra/nnls.h"
#include "core/stats/quantile.h"

namespace unmix {
namespace {

// A cell's expected value, and a deviation with the standard deviation of its
// noise.
struct Deviation {
  double level;
  double size;
};

// Fits the variance to the robust scatter within each factor of two of the
// level.
NoiseModel FitNoise(const std::vector<Deviation>& deviations,
                    std::optional<double> additive) {
  constexpr int kOctaves = 40;
  constexpr size_t kMinSample = 15;
  std::vector<std::vector<double>> levels(kOctaves);
  std::vector<std::vector<double>> sizes(kOctaves);
  for (const auto& [level, size] : deviations) {
    if (level <= 3 * additive.value_or(0)) continue;
    const int octave = std::clamp(-std::ilogb(level), 0, kOctaves - 1);
    levels[octave].push_back(level);
    sizes[octave].push_back(size);
  }
  arma::mat gram(2, 2);
  arma::vec cross(2);
  // Each octave counts by its relative error, as far as its sample is trusted.
  const auto add = [&](double level, double sigma, double trust) {
    if (sigma <= 0) return;
    const arma::vec terms = arma::vec{1, level * level} / (sigma * sigma);
    gram += trust * terms * terms.t();
    cross += trust * terms;
  };
  if (additive) add(0, *additive, 1e4);
  for (int octave = 0; octave < kOctaves; ++octave) {
    if (sizes[octave].size() < kMinSample) continue;
    add(Median(levels[octave]), kMadToSigma * Median(sizes[octave]),
        std::min<double>(sizes[octave].size(), 300));
  }
  arma::vec variances(2);
  NnlsSolver().Solve(gram, cross, variances);
  return {0, std::sqrt(variances[0]), std::sqrt(variances[1])};
}

// Two million cells tell the noise as well as all would.
arma::uword ColumnStride(const arma::mat& x) {
  return 1 + x.n_elem / 2'000'000;
}

}  // namespace

bool RowsAreOrdered(const arma::mat& x) {
  if (x.n_rows < 20) return false;
  double with_next = 0;
  double with_self = 0;
  for (arma::uword j = 0; j < x.n_cols; ++j) {
    // The root, so that neither one channel nor a few spikes decide.
    const arma::vec centred =
        arma::sqrt(x.col(j)) - arma::mean(arma::sqrt(x.col(j)));
    with_next +=
        arma::dot(centred.head(x.n_rows - 1), centred.tail(x.n_rows - 1));
    with_self += arma::dot(centred, centred);
  }
  return with_next > 0.4 * with_self;
}

arma::mat MovingAverage(const arma::mat& x, int rows) {
  const auto reach = static_cast<arma::uword>(rows / 2);
  arma::mat average(arma::size(x), arma::fill::none);
  for (arma::uword j = 0; j < x.n_cols; ++j) {
    const double* column = x.colptr(j);
    for (arma::uword i = 0; i < x.n_rows; ++i) {
      const arma::uword first = i - std::min(i, reach);
      const arma::uword end = std::min(i + reach + 1, x.n_rows);
      average.at(i, j) = std::accumulate(column + first, column + end, 0.0) /
                         static_cast<double>(end - first);
    }
  }
  return average;
}

arma::mat WithoutSpikes(const arma::mat& x, const Context& context) {
  const arma::mat positive = NonNegative(x);
  const arma::vec high = {0.95};
  arma::mat usual =
      arma::repmat(arma::quantile(positive, high, 0), x.n_rows, 1);
  if (context.cancelled()) return x;
  // Spikes would hide that the rows are in order.
  if (RowsAreOrdered(positive) || RowsAreOrdered(arma::min(positive, usual))) {
    for (arma::uword j = 0; j < x.n_cols && !context.cancelled(); ++j) {
      for (arma::uword i = 0; i < x.n_rows; ++i) {
        const double* near =
            &positive.at(std::clamp<arma::uword>(i, 2, x.n_rows - 3) - 2, j);
        usual.at(i, j) = Median({near, near + 5});
      }
    }
  } else {
    for (arma::uword i = 0; i < x.n_rows && !context.cancelled(); ++i) {
      const double level = arma::quantile(positive.row(i), high).eval()[0];
      usual.row(i).clamp(level, arma::datum::inf);
    }
  }
  if (context.cancelled()) return x;
  // The mean keeps the noise of an empty baseline from counting.
  const arma::uvec spikes =
      arma::find(x > 3 * usual + arma::mean(arma::mean(positive)));
  arma::mat cut = x;
  cut(spikes) = usual(spikes);
  return cut.max() > 0 ? cut : x;
}

std::optional<double> ClippedSigma(const arma::mat& x,
                                   const arma::mat& expected) {
  std::vector<double> sigmas;
  for (arma::uword j = 0; j < x.n_cols; ++j) {
    const arma::vec positive = arma::nonzeros(x.col(j));
    const double share =
        static_cast<double>(positive.size()) / static_cast<double>(x.n_rows);
    const double unexplained =
        arma::accu(arma::square(x.col(j) - expected.col(j)));
    if (share > 0.35 && share < 0.65 &&
        2 * unexplained >
            arma::var(x.col(j), 1) * static_cast<double>(x.n_rows)) {
      sigmas.push_back(kMadToSigma * arma::median(positive));
    }
  }
  if (10 * sigmas.size() < x.n_cols) return std::nullopt;
  return Median(std::move(sigmas));
}

NoiseModel EstimateNoiseOverTime(const arma::mat& x, const arma::mat& known) {
  const arma::mat expected = MovingAverage(x, 5);
  std::vector<Deviation> deviations;
  for (arma::uword j = 0; j < x.n_cols; j += ColumnStride(x)) {
    for (arma::uword i = 2; i + 2 < x.n_rows; ++i) {
      const double* v = &x.at(i - 2, j);
      if (*std::min_element(v, v + 5) == 0) continue;
      if (!known.empty() &&
          *std::min_element(&known.at(i - 2, j), &known.at(i - 2, j) + 5) == 0)
        continue;
      // The squares of the coefficients sum to 70.
      deviations.push_back(
          {expected.at(i, j),
           std::abs(v[0] - 4 * v[1] + 6 * v[2] - 4 * v[3] + v[4]) /
               std::sqrt(70.0)});
    }
  }
  return FitNoise(deviations, ClippedSigma(x, expected));
}

NoiseModel EstimateNoiseFromFit(const arma::mat& x, const arma::mat& known,
                                const arma::mat& fitted, int rank) {
  // The fit takes up part of the noise.
  const double free_share = (1 - rank / static_cast<double>(x.n_rows)) *
                            (1 - rank / static_cast<double>(x.n_cols));
  const double inflation = 1 / std::sqrt(std::max(free_share, 0.1));
  std::vector<Deviation> deviations;
  for (arma::uword j = 0; j < x.n_cols; j += ColumnStride(x)) {
    for (arma::uword i = 0; i < x.n_rows; ++i) {
      if (x.at(i, j) == 0 || (!known.empty() && known.at(i, j) == 0)) continue;
      deviations.push_back(
          {fitted.at(i, j),
           inflation * std::abs(x.at(i, j) - fitted.at(i, j))});
    }
  }
  return FitNoise(deviations, ClippedSigma(x, fitted));
}

}  // namespace unmix
