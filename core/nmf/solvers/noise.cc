#include "core/nmf/solvers/noise.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <numeric>
#include <optional>
#include <utility>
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
  // Down from the maximum of 1, these span 12 decades: more than any detector.
  constexpr int kOctaves = 40;
  // From fewer cells, a median tells the scatter to worse than about 30%.
  constexpr size_t kMinOctaveCells = 15;
  // At lower levels, clipping at zero narrows the scatter.
  constexpr int kMinLevelSigmas = 3;
  // An octave counts by its cells up to this number, or the crowded weak ones
  // would decide for the strong.
  constexpr double kMaxTrustCells = 300;
  // A known additive noise counts as some 30 full octaves, which all but fixes
  // it.
  constexpr double kKnownTrustCells = 1e4;
  std::vector<std::vector<double>> levels(kOctaves);
  std::vector<std::vector<double>> sizes(kOctaves);
  for (const auto& [level, size] : deviations) {
    if (level <= kMinLevelSigmas * additive.value_or(0)) continue;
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
  if (additive) add(0, *additive, kKnownTrustCells);
  for (int octave = 0; octave < kOctaves; ++octave) {
    if (sizes[octave].size() < kMinOctaveCells) continue;
    add(Median(levels[octave]), kMadToSigma * Median(sizes[octave]),
        std::min<double>(sizes[octave].size(), kMaxTrustCells));
  }
  arma::vec variances(2);
  NnlsSolver().Solve(gram, cross, variances);
  return {0, std::sqrt(variances[0]), std::sqrt(variances[1])};
}

// Only every so many columns of a large matrix are read.
arma::uword ColumnStride(const arma::mat& x) {
  // So many tell the noise as well as all would.
  constexpr int kEnoughCells = 2'000'000;
  return 1 + x.n_elem / kEnoughCells;
}

}  // namespace

bool RowsAreOrdered(const arma::mat& x) {
  // The correlation of neighbouring rows. Of unordered rows it is about 0, give
  // or take one over the root of their number, so with fewer rows it would
  // often pass by chance. Of peaks that span several scans it is near 1.
  constexpr double kMinCorrelation = 0.4;
  constexpr arma::uword kMinRows = 20;
  if (x.n_rows < kMinRows) return false;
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
  return with_next > kMinCorrelation * with_self;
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
  // The usual top of a row or column, as long as under 5% of its cells are
  // spikes.
  constexpr double kTopQuantile = 0.95;
  // A cell must be so many times its usual level. The apex of a peak that spans
  // several scans stays well under that.
  constexpr int kMinSpikeRatio = 3;
  const arma::mat positive = NonNegative(x);
  const arma::vec high = {kTopQuantile};
  arma::mat usual =
      arma::repmat(arma::quantile(positive, high, 0), x.n_rows, 1);
  if (context.cancelled()) return x;
  // Spikes would hide that the rows are in order.
  if (RowsAreOrdered(positive) || RowsAreOrdered(arma::min(positive, usual))) {
    for (arma::uword j = 0; j < x.n_cols && !context.cancelled(); ++j) {
      for (arma::uword i = 0; i < x.n_rows; ++i) {
        // The median of five rows, which ignores a spike of one or two.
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
      arma::find(x > kMinSpikeRatio * usual + arma::mean(arma::mean(positive)));
  arma::mat cut = x;
  cut(spikes) = usual(spikes);
  return cut.max() > 0 ? cut : x;
}

std::optional<double> ClippedSigma(const arma::mat& x,
                                   const arma::mat& expected) {
  // Of the cells of a channel, those above zero: a half, give or take three
  // standard deviations for 100 rows.
  constexpr double kMinPositiveShare = 0.35;
  constexpr double kMaxPositiveShare = 0.65;
  // At least one channel in so many must be such. A few may be by chance.
  constexpr int kChannelsPerClipped = 10;
  std::vector<double> sigmas;
  for (arma::uword j = 0; j < x.n_cols; ++j) {
    const arma::vec positive = arma::nonzeros(x.col(j));
    const double share =
        static_cast<double>(positive.size()) / static_cast<double>(x.n_rows);
    const double unexplained =
        arma::accu(arma::square(x.col(j) - expected.col(j)));
    // A channel is noise if the model explains under half of its variance.
    if (share > kMinPositiveShare && share < kMaxPositiveShare &&
        2 * unexplained >
            arma::var(x.col(j), 1) * static_cast<double>(x.n_rows)) {
      sigmas.push_back(kMadToSigma * arma::median(positive));
    }
  }
  if (kChannelsPerClipped * sigmas.size() < x.n_cols) return std::nullopt;
  return Median(std::move(sigmas));
}

NoiseModel EstimateNoiseOverTime(const arma::mat& x, const arma::mat& known) {
  // Those that a fourth difference spans.
  constexpr int kRows = 5;
  const arma::mat expected = MovingAverage(x, kRows);
  std::vector<Deviation> deviations;
  for (arma::uword j = 0; j < x.n_cols; j += ColumnStride(x)) {
    for (arma::uword i = 2; i + 2 < x.n_rows; ++i) {
      const double* v = &x.at(i - 2, j);
      if (*std::min_element(v, v + kRows) == 0) continue;
      if (!known.empty() && *std::min_element(&known.at(i - 2, j),
                                              &known.at(i - 2, j) + kRows) == 0)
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
  // The fit takes up part of the noise. Near full rank that is all of it, so
  // the correction is held to about threefold.
  constexpr double kMinFreeShare = 0.1;
  const double free_share = (1 - rank / static_cast<double>(x.n_rows)) *
                            (1 - rank / static_cast<double>(x.n_cols));
  const double inflation = 1 / std::sqrt(std::max(free_share, kMinFreeShare));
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
