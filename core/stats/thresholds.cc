#include "core/stats/thresholds.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <numeric>
#include <span>
#include <utility>

namespace unmix {
namespace {

// In all of these the values ascend from 0 to 1.

// Only a backstop: both iterative methods end as soon as they stand still.
constexpr int kMaxThresholdPasses = 200;

double MeanOf(std::span<const double> values) {
  return std::reduce(values.begin(), values.end()) /
         static_cast<double>(values.size());
}

double Otsu(const std::vector<double>& values) {
  const double total = std::reduce(values.begin(), values.end());
  double threshold = 0;
  double most = 0;
  double sum = 0;
  for (size_t i = 1; i < values.size(); ++i) {
    sum += values[i - 1];
    const auto low = static_cast<double>(i);
    const auto high = static_cast<double>(values.size() - i);
    const double gap = (total - sum) / high - sum / low;
    if (values[i] == values[i - 1] || low * high * gap * gap <= most) continue;
    most = low * high * gap * gap;
    threshold = std::midpoint(values[i - 1], values[i]);
  }
  return threshold;
}

double IterativeSelection(const std::vector<double>& values) {
  double threshold = MeanOf(values);
  for (int i = 0; i < kMaxThresholdPasses; ++i) {
    const auto split = std::ranges::upper_bound(values, threshold);
    const double next = std::midpoint(MeanOf({values.begin(), split}),
                                      MeanOf({split, values.end()}));
    if (next == threshold) break;
    threshold = next;
  }
  return threshold;
}

// With the usual fuzziness of 2.
double FuzzyCMeans(const std::vector<double>& values) {
  // Of the range. Far less than the usual gap between two values.
  constexpr double kSettledShare = 1e-9;
  std::array<double, 2> centres = {0, 1};
  for (int i = 0; i < kMaxThresholdPasses; ++i) {
    std::array<double, 2> sums = {};
    std::array<double, 2> weights = {};
    for (const double value : values) {
      const double to_low = (value - centres[0]) * (value - centres[0]);
      const double high =
          to_low / (to_low + (value - centres[1]) * (value - centres[1]));
      for (const int k : {0, 1}) {
        const double weight = k == 1 ? high * high : (1 - high) * (1 - high);
        sums[k] += weight * value;
        weights[k] += weight;
      }
    }
    const std::array<double, 2> before =
        std::exchange(centres, {sums[0] / weights[0], sums[1] / weights[1]});
    if (std::abs(centres[0] - before[0]) + std::abs(centres[1] - before[1]) <
        kSettledShare)
      break;
  }
  return std::midpoint(centres[0], centres[1]);
}

double EntropyOf(std::span<const double> counts) {
  const double total = std::reduce(counts.begin(), counts.end());
  double entropy = 0;
  for (const double count : counts)
    entropy -= count > 0 ? count / total * std::log(count / total) : 0;
  return entropy;
}

double MaxEntropy(const std::vector<double>& values) {
  // Bins grow with the root of the count, so that they get both finer and
  // fuller. Each class needs two to have any entropy, and the method was made
  // for the 256 grey levels of an image.
  constexpr int kBinsPerRoot = 2;
  constexpr size_t kMinBins = 4;
  constexpr size_t kMaxBins = 256;
  const size_t bins = std::clamp<size_t>(
      std::lround(kBinsPerRoot * std::sqrt(values.size())), kMinBins, kMaxBins);
  std::vector<double> counts(bins);
  for (const double value : values)
    ++counts[std::min(static_cast<size_t>(value * static_cast<double>(bins)),
                      bins - 1)];
  size_t best = 1;
  double most = -1;
  for (size_t split = 1; split < bins; ++split) {
    const double entropy = EntropyOf(std::span(counts).first(split)) +
                           EntropyOf(std::span(counts).subspan(split));
    if (entropy <= most) continue;
    most = entropy;
    best = split;
  }
  return static_cast<double>(best) / static_cast<double>(bins);
}

}  // namespace

double ChooseThreshold(std::vector<double> values, Threshold method) {
  std::ranges::sort(values);
  const double low = values.front();
  const double high = values.back();
  if (low == high) return high;
  for (double& value : values) value = (value - low) / (high - low);
  constexpr std::array kMethods = {Otsu, IterativeSelection, FuzzyCMeans,
                                   MaxEntropy};
  return std::lerp(low, high, kMethods[static_cast<size_t>(method)](values));
}

}  // namespace unmix
