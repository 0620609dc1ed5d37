#include "core/peaks/eics/smoothing.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <numbers>
#include <optional>
#include <span>
#include <vector>

namespace unmix {

void ReplaceSpikesAndDropouts(double width_scans, double floor,
                              std::vector<double>& levels) {
  // From one scan to the next, a peak that is two scans wide falls to a half.
  constexpr double kMaxStepRatio = 4;
  constexpr double kMinWidthScans = 2;
  const int count = static_cast<int>(levels.size());
  for (int i = 1; i + 1 < count && width_scans >= kMinWidthScans; ++i) {
    const double beside = std::max(levels[i - 1], levels[i + 1]);
    if (levels[i] > kMaxStepRatio * std::max(beside, floor)) levels[i] = beside;
  }
  // Two peaks with a valley so narrow and deep would be far too steep.
  constexpr double kWidthOverDropout = 3;
  // It bounds the search, whatever width is given.
  constexpr double kMaxDropoutScans = 100;
  const int max_lost =
      std::max(1, static_cast<int>(std::min(width_scans / kWidthOverDropout,
                                            kMaxDropoutScans)));
  for (int i = 0; i + 2 < count; ++i) {
    const double lost = levels[i] / kMaxStepRatio;
    if (levels[i + 1] >= lost) continue;
    int end = i + 2;
    while (end < count && end - i <= max_lost && levels[end] < lost) ++end;
    // One scan under the floor is no valley, however weak its neighbours are.
    if (end == count || levels[end] < lost ||
        (end - i > 2 &&
         std::min(levels[i], levels[end]) < kMaxStepRatio * floor) ||
        levels[i + 1] >= levels[end] / kMaxStepRatio)
      continue;
    for (int k = i + 1; k < end; ++k)
      levels[k] = std::min(levels[i], levels[end]);
  }
}

std::vector<double> Smooth(std::span<const double> values,
                           std::span<const double> seconds,
                           double sigma_seconds) {
  // The triweight kernel has a standard deviation of a third of its reach. It
  // is as good as a Gaussian, and needs no exponential.
  const double reach = 3 * sigma_seconds;
  std::vector<double> smooth(values.begin(), values.end());
  if (!(reach > 0)) return smooth;
  const double per_second = 1 / reach;
  size_t first = 0;
  size_t end = 0;
  // A wide kernel is evaluated at so many points of its span, with straight
  // lines between them. That keeps the time in proportion to the values.
  constexpr size_t kPointsPerKernel = 32;
  for (size_t i = 0, previous = 0; previous + 1 < values.size();) {
    while (seconds[first] < seconds[i] - reach) ++first;
    while (end < values.size() && seconds[end] <= seconds[i] + reach) ++end;
    double sum = 0;
    double total = 0;
    for (size_t j = first; j < end; ++j) {
      const double offset = (seconds[j] - seconds[i]) * per_second;
      const double root = 1 - offset * offset;
      const double weight = root * root * root;
      sum += weight * values[j];
      total += weight;
    }
    smooth[i] = sum / total;
    for (size_t j = previous + 1; j < i; ++j)
      smooth[j] = std::lerp(smooth[previous], smooth[i],
                            static_cast<double>(j - previous) /
                                static_cast<double>(i - previous));
    previous = i;
    i = std::min(i + 1 + (end - first) / kPointsPerKernel, values.size() - 1);
  }
  return smooth;
}

double UnsmoothedWidth(double fwhm_seconds, double sigma_seconds) {
  // Noise can make a peak look narrower than the kernel, which would leave it
  // no width at all.
  constexpr double kMaxNarrowing = 4;
  const double squared = fwhm_seconds * fwhm_seconds;
  const double kernel = 8 * std::numbers::ln2 * sigma_seconds * sigma_seconds;
  return std::sqrt(
      std::max(squared - kernel, squared / (kMaxNarrowing * kMaxNarrowing)));
}

std::optional<double> CrossingOf(std::span<const double> values,
                                 std::span<const double> seconds, int from,
                                 int to, double level) {
  if (values[from] <= level) return std::nullopt;
  const int step = to < from ? -1 : 1;
  for (int i = from; i != to; i += step) {
    if (values[i + step] > level) continue;
    return std::lerp(seconds[i], seconds[i + step],
                     (values[i] - level) / (values[i] - values[i + step]));
  }
  return std::nullopt;
}

}  // namespace unmix
