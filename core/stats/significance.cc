#include "core/stats/significance.h"

#include <algorithm>
#include <array>
#include <boost/math/special_functions/beta.hpp>
#include <boost/math/special_functions/gamma.hpp>
#include <cmath>
#include <limits>
#include <numbers>
#include <numeric>

#include "absl/numeric/int128.h"

namespace unmix {
namespace {

constexpr double kUndecided = std::numeric_limits<double>::quiet_NaN();
// Under so many values in each group, a rank test without ties is exact, as in
// R.
constexpr size_t kExactRanksUnder = 50;
// A mean square of logarithms that is only rounding.
constexpr double kNoScatter = 1e-24;

// In double precision, and with no exception for a result out of range.
using SpecialFunctions = boost::math::policies::policy<
    boost::math::policies::promote_double<false>,
    boost::math::policies::overflow_error<boost::math::policies::ignore_error>,
    boost::math::policies::evaluation_error<
        boost::math::policies::ignore_error>>;

double CountOf(const Observations& group) {
  return static_cast<double>(group.size());
}

// The chance of an F at least as large. The square of a t is an F.
double TailOfF(double between, double between_df, double within,
               double within_df) {
  if (!(within_df > 0 && within > kNoScatter)) return kUndecided;
  return boost::math::ibeta(
      within_df / 2, between_df / 2,
      within_df / (within_df + between_df * between / within),
      SpecialFunctions());
}

double TailOfChiSquared(double value, double df) {
  if (!std::isfinite(value)) return kUndecided;
  return boost::math::gamma_q(df / 2, std::max(0.0, value) / 2,
                              SpecialFunctions());
}

// For a sum of ranks that is `distance` from its mean, with the correction for
// continuity.
double TailsOfNormal(double distance, double variance) {
  if (!(variance > 0)) return kUndecided;
  return std::erfc(std::max(0.0, std::abs(distance) - 0.5) /
                   std::sqrt(variance) / std::numbers::sqrt2);
}

// The expected sum of squares about the mean.
double SquaresOf(const Observations& group) {
  const double mean = MeanValueOf(group);
  double squares = 0;
  for (const auto& [value, variance] : group)
    squares +=
        (value - mean) * (value - mean) + variance * (1 - 1 / CountOf(group));
  return squares;
}

std::vector<double> ValuesOf(std::span<const Observations> groups) {
  std::vector<double> values;
  for (const Observations& group : groups) {
    for (const Observation& one : group) values.push_back(one.value);
  }
  return values;
}

double SquaresBetween(std::span<const Observations> groups) {
  const std::vector<double> all = ValuesOf(groups);
  const double mean = std::accumulate(all.begin(), all.end(), 0.0) /
                      static_cast<double>(all.size());
  double squares = 0;
  for (const Observations& group : groups)
    squares += CountOf(group) * std::pow(MeanValueOf(group) - mean, 2);
  return squares;
}

std::vector<size_t> AscendingOrderOf(std::span<const double> values) {
  std::vector<size_t> order;
  for (size_t i = 0; i < values.size(); ++i) {
    if (!std::isnan(values[i])) order.push_back(i);
  }
  std::ranges::sort(order, {}, [&](size_t i) { return values[i]; });
  return order;
}

// From 1. Equal values share the mean of theirs.
struct Ranks {
  explicit Ranks(std::span<const double> values) : ranks(values.size()) {
    const std::vector<size_t> order = AscendingOrderOf(values);
    for (size_t begin = 0, end = 0; begin < order.size(); begin = end) {
      while (end < order.size() && values[order[end]] == values[order[begin]])
        ++end;
      for (size_t i = begin; i < end; ++i)
        ranks[order[i]] = static_cast<double>(begin + end + 1) / 2;
      const auto count = static_cast<double>(end - begin);
      ties += count * count * count - count;
    }
  }

  double SumOf(size_t begin, size_t count) const {
    const auto own = std::span(ranks).subspan(begin, count);
    return std::accumulate(own.begin(), own.end(), 0.0);
  }

  std::vector<double> ranks;
  // The sum of t³ - t over the sets of t equal values.
  double ties = 0;
};

// The ways in which `m` of `m` + `n` ranks give a U of at most `u`, from the
// Gaussian binomial coefficient. Doubles would lose them to cancellation.
double WaysToReachU(size_t m, size_t n, size_t u) {
  std::vector<absl::uint128> ways(u + 1, 1);
  for (size_t i = 1; i <= m; ++i) {
    for (size_t k = u; k >= n + i; --k) ways[k] -= ways[k - n - i];
    for (size_t k = i; k <= u; ++k) ways[k] += ways[k - i];
  }
  return static_cast<double>(ways[u]);
}

// The subsets of 1 to `n` with a sum of at most `sum`.
double WaysToReachSum(size_t n, size_t sum) {
  std::vector<double> ways(sum + 1, 1);
  for (size_t i = 1; i <= n; ++i) {
    for (size_t k = sum; k >= i; --k) ways[k] += ways[k - i];
  }
  return ways[sum];
}

}  // namespace

double MeanValueOf(const Observations& group) {
  double sum = 0;
  for (const Observation& one : group) sum += one.value;
  return sum / CountOf(group);
}

double WelchTest(const Observations& a, const Observations& b) {
  if (a.size() < 2 || b.size() < 2) return kUndecided;
  const double of_a = SquaresOf(a) / (CountOf(a) - 1) / CountOf(a);
  const double of_b = SquaresOf(b) / (CountOf(b) - 1) / CountOf(b);
  return TailOfF(std::pow(MeanValueOf(a) - MeanValueOf(b), 2), 1, of_a + of_b,
                 std::pow(of_a + of_b, 2) / (of_a * of_a / (CountOf(a) - 1) +
                                             of_b * of_b / (CountOf(b) - 1)));
}

double MannWhitneyTest(const Observations& a, const Observations& b) {
  if (a.empty() || b.empty()) return kUndecided;
  const double m = CountOf(a);
  const double n = CountOf(b);
  const Ranks ranks(ValuesOf(std::array{a, b}));
  const double u = ranks.SumOf(0, a.size()) - m * (m + 1) / 2;
  if (ranks.ties > 0 || std::max(a.size(), b.size()) >= kExactRanksUnder)
    return TailsOfNormal(
        u - m * n / 2,
        m * n / 12 * (m + n + 1 - ranks.ties / ((m + n) * (m + n - 1))));
  double all_ways = 1;
  for (size_t i = 1; i <= a.size(); ++i)
    all_ways *= 1 + n / static_cast<double>(i);
  const auto nearer_end = static_cast<size_t>(std::min(u, m * n - u));
  return std::min(1.0,
                  2 * WaysToReachU(a.size(), b.size(), nearer_end) / all_ways);
}

double OneWayAnova(std::span<const Observations> groups) {
  if (groups.size() < 2) return kUndecided;
  double within = 0;
  double within_df = 0;
  for (const Observations& group : groups) {
    if (group.empty()) return kUndecided;
    within += SquaresOf(group);
    within_df += CountOf(group) - 1;
  }
  const auto between_df = static_cast<double>(groups.size() - 1);
  return TailOfF(SquaresBetween(groups) / between_df, between_df,
                 within / within_df, within_df);
}

double KruskalWallisTest(std::span<const Observations> groups) {
  if (groups.size() < 2) return kUndecided;
  const Ranks ranks(ValuesOf(groups));
  const auto n = static_cast<double>(ranks.ranks.size());
  double squares = 0;
  size_t begin = 0;
  for (const Observations& group : groups) {
    squares += std::pow(ranks.SumOf(begin, group.size()) -
                            CountOf(group) * (n + 1) / 2,
                        2) /
               CountOf(group);
    begin += group.size();
  }
  return TailOfChiSquared(12 * squares / (n * (n + 1) - ranks.ties / (n - 1)),
                          static_cast<double>(groups.size() - 1));
}

double SignedRankTest(const Observations& a, const Observations& b) {
  std::vector<double> sizes;
  std::vector<bool> rises;
  for (size_t i = 0; i < a.size(); ++i) {
    if (a[i].value == b[i].value) continue;
    sizes.push_back(std::abs(a[i].value - b[i].value));
    rises.push_back(a[i].value > b[i].value);
  }
  if (sizes.empty()) return kUndecided;
  const Ranks ranks(sizes);
  double sum = 0;
  for (size_t i = 0; i < sizes.size(); ++i)
    sum += rises[i] ? ranks.ranks[i] : 0;
  const auto n = static_cast<double>(sizes.size());
  const double most = n * (n + 1) / 2;
  if (ranks.ties > 0 || sizes.size() < a.size() ||
      sizes.size() >= kExactRanksUnder)
    return TailsOfNormal(sum - most / 2,
                         most * (2 * n + 1) / 12 - ranks.ties / 48);
  const auto nearer_end = static_cast<size_t>(std::min(sum, most - sum));
  return std::min(1.0,
                  2 * WaysToReachSum(sizes.size(), nearer_end) / std::exp2(n));
}

double RepeatedMeasuresAnova(std::span<const Observations> groups) {
  if (groups.size() < 2 || groups[0].size() < 2) return kUndecided;
  const auto k = static_cast<double>(groups.size());
  std::vector<Observations> centred(groups.begin(), groups.end());
  for (size_t i = 0; i < groups[0].size(); ++i) {
    double mean = 0;
    for (const Observations& group : groups) mean += group[i].value / k;
    for (Observations& group : centred)
      group[i] = {group[i].value - mean, group[i].variance * (1 - 1 / k)};
  }
  double within = 0;
  for (const Observations& group : centred) within += SquaresOf(group);
  const double within_df = (k - 1) * (CountOf(groups[0]) - 1);
  return TailOfF(SquaresBetween(centred) / (k - 1), k - 1, within / within_df,
                 within_df);
}

double FriedmanTest(std::span<const Observations> groups) {
  if (groups.size() < 2 || groups[0].size() < 2) return kUndecided;
  const auto k = static_cast<double>(groups.size());
  std::vector<double> excess(groups.size());
  double ties = 0;
  for (size_t i = 0; i < groups[0].size(); ++i) {
    std::vector<double> values;
    for (const Observations& group : groups) values.push_back(group[i].value);
    const Ranks ranks(values);
    ties += ranks.ties;
    for (size_t g = 0; g < groups.size(); ++g)
      excess[g] += ranks.ranks[g] - (k + 1) / 2;
  }
  return TailOfChiSquared(
      12 *
          std::inner_product(excess.begin(), excess.end(), excess.begin(),
                             0.0) /
          (CountOf(groups[0]) * k * (k + 1) - ties / (k - 1)),
      k - 1);
}

std::vector<double> AdjustForFalseDiscoveries(
    std::span<const double> p_values) {
  const std::vector<size_t> order = AscendingOrderOf(p_values);
  std::vector<double> q_values(p_values.size(), kUndecided);
  double least = 1;
  for (size_t rank = order.size(); rank > 0; --rank) {
    const size_t i = order[rank - 1];
    least = std::min(least, p_values[i] * static_cast<double>(order.size()) /
                                static_cast<double>(rank));
    q_values[i] = least;
  }
  return q_values;
}

}  // namespace unmix
