#include "core/peaks/shoulders.h"

#include <algorithm>
#include <cmath>
#include <optional>
#include <span>
#include <vector>

#include "core/peaks/eics/smoothing.h"

namespace unmix {

std::optional<Shoulder> FindShoulder(std::span<const double> levels,
                                     std::span<const double> places, int apex,
                                     int limit, const NoiseModel& noise) {
  // From the apex. Nearer, the two bends merge; farther, there is a valley.
  constexpr double kNearestWidths = 0.9;
  constexpr double kFarthestWidths = 2;
  // How soon after it the curve must be down. A Gaussian is at 2% there.
  constexpr double kFallWidths = 1.2;
  // About a peak's own standard deviation, which flattens its bend.
  constexpr double kWideKernelWidths = 0.4;
  // A peak less its wider self is this much narrower, with a valley beside it.
  constexpr double kSharpening = 1.5;
  // As shares of its own height. A tail bends the other way, and the edge of a
  // flat top has no such valley.
  constexpr double kMinBend = 0.07;
  constexpr double kMinDepth = 0.25;
  constexpr double kMaxAfterFall = 0.2;
  // Noise seldom makes so deep a valley.
  constexpr double kMinSigmas = 3;
  // A lesser one is as likely a flaw of the taller peak's shape.
  constexpr double kMinShareOfTaller = 0.25;
  // Then the least shoulder is five times the floor, as any peak must be.
  constexpr double kMinOverFloor = 20;
  if (levels[apex] < kMinOverFloor * noise.floor) return std::nullopt;
  const double reach = kFarthestWidths + kFallWidths + 3 * kWideKernelWidths;
  const auto first = static_cast<int>(
      std::ranges::lower_bound(places, places[apex] - reach) - places.begin());
  const auto end = static_cast<int>(
      std::ranges::upper_bound(places, places[apex] + reach) - places.begin());
  const auto smoothed = [&](double widths) {
    return Smooth(levels.subspan(first, end - first),
                  places.subspan(first, end - first), widths);
  };
  const std::vector<double> fine = smoothed(kSmoothingWidths);
  const std::vector<double> wide = smoothed(kWideKernelWidths);
  const auto level_at = [&](int i) { return fine[i - first]; };
  const auto bend_at = [&](int i) { return fine[i - first] - wide[i - first]; };
  const auto sharp_at = [&](int i) {
    return level_at(i) + kSharpening * bend_at(i);
  };
  const auto distance = [&](int a, int b) {
    return std::abs(places[a] - places[b]);
  };
  const int step = limit < apex ? -1 : 1;
  limit = std::clamp(limit, first, end - 1);
  std::optional<Shoulder> best;
  double deepest = 0;
  int valley = apex;
  for (int i = apex; i != limit && distance(i, apex) <= kFarthestWidths;
       i += step) {
    if (sharp_at(i) < sharp_at(valley)) valley = i;
    const double depth = sharp_at(i) - sharp_at(valley);
    if (distance(i, apex) < kNearestWidths || depth <= deepest) continue;
    deepest = depth;
    best = {i, valley};
  }
  if (!best) return std::nullopt;
  const double height = level_at(best->apex);
  int foot = best->apex;
  while (foot != limit && distance(foot, best->apex) < kFallWidths)
    foot += step;
  if (height < kMinShareOfTaller * level_at(apex) ||
      bend_at(best->apex) < kMinBend * height ||
      deepest <
          std::max(kMinDepth * height, kMinSigmas * noise.Sigma(height)) ||
      level_at(foot) > kMaxAfterFall * height)
    return std::nullopt;
  return best;
}

}  // namespace unmix
