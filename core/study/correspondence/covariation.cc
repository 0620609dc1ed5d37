#include "core/study/correspondence/covariation.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <utility>

#include "core/stats/quantile.h"

namespace unmix {
namespace {

// With fewer, two factors fit nearly anything, and a correlation says nothing.
constexpr size_t kMinRuns = 4;

using Signals = std::vector<std::vector<WeightedValue>>;
using TwoFactors = std::vector<std::array<double, 2>>;

// Weighted least squares for one side of a factorization, without bounds. With
// a second factor of zeros, the rank is 1. cell(i, j) is of fitted[i] and
// given[j]. Returns the chi-square.
template <typename Cell>
double FitTwoFactors(const TwoFactors& given, Cell cell, TwoFactors& fitted) {
  double misfit = 0;
  for (size_t i = 0; i < fitted.size(); ++i) {
    double aa = 0, ab = 0, bb = 0, ay = 0, by = 0, yy = 0;
    for (size_t j = 0; j < given.size(); ++j) {
      const auto [y, weight] = cell(i, j);
      const auto [a, b] = given[j];
      aa += weight * a * a;
      ab += weight * a * b;
      bb += weight * b * b;
      ay += weight * a * y;
      by += weight * b * y;
      yy += weight * y * y;
    }
    if (const double determinant = aa * bb - ab * ab;
        determinant > 1e-9 * aa * bb) {
      fitted[i] = {(ay * bb - by * ab) / determinant,
                   (by * aa - ay * ab) / determinant};
    } else {
      fitted[i] = {aa > 0 ? ay / aa : 0, 0};
    }
    misfit += yy - fitted[i][0] * ay - fitted[i][1] * by;
  }
  return misfit;
}

// Returns the chi-square for each degree of freedom.
double AlternateTwoFactors(const Signals& signals, size_t rank,
                           TwoFactors& amounts, TwoFactors& heights) {
  // The problem is tiny, so this can be ample. Two factors settle more slowly.
  constexpr int kRoundsPerFactor = 10;
  double misfit = 0;
  for (size_t round = 0; round < kRoundsPerFactor * rank; ++round) {
    FitTwoFactors(
        amounts, [&](size_t j, size_t r) { return signals[r][j]; }, heights);
    misfit = FitTwoFactors(
        heights, [&](size_t r, size_t j) { return signals[r][j]; }, amounts);
  }
  return misfit /
         static_cast<double>((amounts.size() - rank) * (heights.size() - rank));
}

// Starts the second factor as what the first leaves of the channel that it fits
// worst.
void StartSecondFactor(const Signals& signals, const TwoFactors& heights,
                       TwoFactors& amounts) {
  const auto left = [&](size_t r, size_t j) {
    return signals[r][j].value - amounts[r][0] * heights[j][0];
  };
  std::vector<double> misfits(heights.size());
  for (size_t r = 0; r < amounts.size(); ++r) {
    for (size_t j = 0; j < heights.size(); ++j)
      misfits[j] += signals[r][j].weight * left(r, j) * left(r, j);
  }
  const size_t worst = std::ranges::max_element(misfits) - misfits.begin();
  for (size_t r = 0; r < amounts.size(); ++r) amounts[r][1] = left(r, worst);
}

}  // namespace

bool AreIndependent(const std::vector<double>& a,
                    const std::vector<double>& b) {
  // Both of the logarithms. The ratio of two adducts may vary by a factor
  // of 1.5 between samples, and by more if their amounts vary widely and
  // together.
  constexpr double kMinSpread = 0.4;
  constexpr double kMaxCorrelation = 0.75;
  std::vector<double> logs;
  std::vector<double> other_logs;
  std::vector<double> ratios;
  for (size_t i = 0; i < a.size(); ++i)
    ratios.push_back(logs.emplace_back(std::log(a[i])) -
                     other_logs.emplace_back(std::log(b[i])));
  const double spread = MeanAndSdOf(ratios).sd;
  const double one = MeanAndSdOf(logs).sd;
  const double other = MeanAndSdOf(other_logs).sd;
  return a.size() >= kMinRuns && spread > kMinSpread &&
         one * one + other * other - spread * spread <
             2 * kMaxCorrelation * one * other;
}

std::optional<std::vector<double>> SplitCoeluting(Signals signals) {
  // By this share a spectrum's peaks change from run to run in any case.
  constexpr double kRunToRunShare = 0.06;
  // The chi-square for each degree of freedom that one compound must leave,
  // where noise gives 1, and the factor by which two must lower it. Both are
  // strict, since a false split divides a compound's areas.
  constexpr double kMinMisfit = 3;
  constexpr double kMinImprovement = 5;
  // Each must have so many channels that are nearly all its own. One or two may
  // just hold an interference.
  constexpr size_t kMinOwnChannels = 3;
  constexpr double kOwnShare = 0.85;
  // Of its highest amount. One that is absent from a run comes out around zero,
  // and needs a logarithm.
  constexpr double kLeastAmountShare = 0.01;
  if (signals.size() < kMinRuns || signals[0].size() < 2 * kMinOwnChannels)
    return std::nullopt;
  for (std::vector<WeightedValue>& run : signals) {
    for (auto& [value, weight] : run)
      weight /= 1 + weight * kRunToRunShare * kRunToRunShare * value * value;
  }
  TwoFactors amounts(signals.size(), {1, 0});
  TwoFactors heights(signals[0].size());
  const double misfit = AlternateTwoFactors(signals, 1, amounts, heights);
  if (misfit < kMinMisfit) return std::nullopt;
  StartSecondFactor(signals, heights, amounts);
  if (AlternateTwoFactors(signals, 2, amounts, heights) * kMinImprovement >
      misfit)
    return std::nullopt;

  // Any two mixtures of the compounds fit as well. Scaled to a sum of 1 over
  // the runs, the channels lie on a line whose ends are taken to be pure. The
  // very last are there by chance.
  std::array<double, 2> totals = {};
  for (const auto& [a, b] : amounts) totals = {totals[0] + a, totals[1] + b};
  std::vector<double> places;
  for (const auto& [a, b] : heights) {
    const double sum = a * totals[0] + b * totals[1];
    if (!(sum > 0)) return std::nullopt;
    places.push_back((b * totals[0] - a * totals[1]) / sum);
  }
  std::vector<double> sorted = places;
  std::ranges::sort(sorted);
  const std::array ends = {sorted[1], sorted[sorted.size() - 2]};
  if (!(ends[0] < ends[1])) return std::nullopt;
  std::vector<double> shares;
  shares.reserve(places.size());
  for (const double place : places)
    shares.push_back(
        std::clamp((ends[1] - place) / (ends[1] - ends[0]), 0.0, 1.0));
  std::array<std::vector<double>, 2> pure_amounts;
  for (size_t k = 0; k < 2; ++k) {
    const auto own = std::ranges::count_if(shares, [&](double share) {
      return (k == 0 ? share : 1 - share) > kOwnShare;
    });
    if (std::cmp_less(own, kMinOwnChannels)) return std::nullopt;
    for (const auto& [a, b] : amounts)
      pure_amounts[k].push_back(a * (totals[0] - ends[k] * totals[1]) +
                                b * (totals[1] + ends[k] * totals[0]));
    const double least = kLeastAmountShare * std::ranges::max(pure_amounts[k]);
    for (double& amount : pure_amounts[k]) amount = std::max(amount, least);
  }
  if (!AreIndependent(pure_amounts[0], pure_amounts[1])) return std::nullopt;
  return shares;
}

}  // namespace unmix
