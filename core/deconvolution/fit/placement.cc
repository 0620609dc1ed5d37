#include "core/deconvolution/fit/placement.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace unmix {

namespace {

struct ShapeFit {
  Placement placement;
  // The chi-square that it explains, less what its place costs.
  double gain = 0;
};

ShapeFit FitShapeAt(double seconds, const ExpectedPeak& expected,
                    const std::vector<ProfileSample>& samples) {
  double cross = 0;
  double norm = 0;
  for (const ProfileSample& sample : samples) {
    const double level = expected.shape(sample.seconds - seconds);
    cross += sample.weight * level * sample.value;
    norm += sample.weight * level * level;
  }
  const double amount = norm > 0 ? std::max(0.0, cross / norm) : 0;
  const double sigmas =
      expected.sigma_seconds > 0
          ? (seconds - expected.start.seconds) / expected.sigma_seconds
          : 0;
  return {{seconds, amount}, amount * cross - sigmas * sigmas};
}

}  // namespace

ElutionProfile ExpectedPeak::ProfileAt(const Placement& placement) const {
  // A profile is an exponential and cannot be zero. This is under any floor.
  constexpr double kNoAmount = 1e-30;
  ElutionProfile profile = shape.Shifted(placement.seconds);
  profile.Scale(std::max(placement.amount, kNoAmount));
  return profile;
}

Placement Place(const ExpectedPeak& expected, double seconds,
                const std::vector<ProfileSample>& samples) {
  // From the expected time. Farther off it would be a neighbour that it
  // follows.
  constexpr double kMaxSigmas = 3;
  // Fine enough for a parabola through three steps to find the top.
  constexpr int kStepsPerWidth = 10;
  const auto at = [&](double moment) {
    return FitShapeAt(moment, expected, samples);
  };
  ShapeFit best = at(seconds);
  if (expected.sigma_seconds == 0) return best.placement;
  double step =
      std::min(expected.shape.nominal_width_seconds() / kStepsPerWidth,
               expected.sigma_seconds);
  ShapeFit before = at(seconds - step);
  ShapeFit after = at(seconds + step);
  if (before.gain > after.gain) {
    std::swap(before, after);
    step = -step;
  }
  while (after.gain > best.gain) {
    if (std::abs(after.placement.seconds - expected.start.seconds) >
        kMaxSigmas * expected.sigma_seconds)
      return best.placement;
    before = std::exchange(best, after);
    after = at(best.placement.seconds + step);
  }
  const double bend = 2 * best.gain - before.gain - after.gain;
  return bend > 0 ? at(best.placement.seconds +
                       step * (after.gain - before.gain) / (2 * bend))
                        .placement
                  : best.placement;
}

}  // namespace unmix
