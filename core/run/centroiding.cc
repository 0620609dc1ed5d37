#include "core/run/centroiding.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <span>

namespace unmix {
namespace {

// A dip is a valley if it falls below this share of the tops on both sides.
// Shallower ones are counting noise.
constexpr double kValleyShare = 0.7;

// Where samples were left out, the step is longer than those around it.
bool HasGapBefore(const Spectrum& samples, size_t i) {
  constexpr double kMaxStepRatio = 2.5;
  constexpr double kMaxStepDa = 0.35;
  const auto step = [&](size_t to) {
    return to > 0 && to < samples.size() && samples[to].mz > samples[to - 1].mz
               ? samples[to].mz - samples[to - 1].mz
               : std::numeric_limits<double>::infinity();
  };
  return samples[i].mz - samples[i - 1].mz >
         std::min(kMaxStepDa,
                  kMaxStepRatio * std::min(step(i - 1), step(i + 1)));
}

Peak CentroidOf(std::span<const Peak> samples) {
  const double top = std::ranges::max(samples, {}, &Peak::intensity).intensity;
  // Weights that fade to zero keep the centre from jumping with the sampling.
  const double level = 0.3 * top;
  double sum = 0;
  double total = 0;
  for (const Peak& sample : samples) {
    const double weight = std::max(0.0, sample.intensity - level);
    sum += weight * sample.mz;
    total += weight;
  }
  return {sum / total, top};
}

// `samples` are consecutive and above zero.
void SplitAtValleys(std::span<const Peak> samples, Spectrum& centroids) {
  const auto smooth = [&](size_t i) {
    return samples[i > 0 ? i - 1 : i].intensity + 4 * samples[i].intensity +
           samples[std::min(i + 1, samples.size() - 1)].intensity;
  };
  size_t first = 0;
  size_t top = 0;
  size_t lowest = 0;
  for (size_t i = 1; i < samples.size(); ++i) {
    if (smooth(lowest) < kValleyShare * std::min(smooth(top), smooth(i))) {
      centroids.push_back(CentroidOf(samples.subspan(first, lowest - first)));
      first = lowest;
      top = lowest = i;
    } else if (smooth(i) > smooth(top)) {
      top = lowest = i;
    } else if (smooth(i) < smooth(lowest)) {
      lowest = i;
    }
  }
  centroids.push_back(CentroidOf(samples.subspan(first)));
}

}  // namespace

bool LooksLikeProfile(const Spectrum& peaks) {
  // The isotopes of an ion with up to 30 charges lie farther apart.
  constexpr double kMaxStepDa = 0.03;
  const auto top = std::ranges::max_element(peaks, {}, &Peak::intensity);
  if (top - peaks.begin() < 2 || peaks.end() - top < 3) return false;
  const double step = (top[2].mz - top[-2].mz) / 4;
  for (int i = -2; i < 2; ++i) {
    if (!(std::abs(top[i + 1].mz - top[i].mz - step) < step / 4)) return false;
  }
  return step < kMaxStepDa &&
         top[-1].intensity + top[1].intensity > top->intensity / 2 &&
         top[-2].intensity < top[-1].intensity &&
         top[2].intensity < top[1].intensity;
}

Spectrum PickCentroids(const Spectrum& samples) {
  Spectrum centroids;
  for (size_t first = 0; first < samples.size();) {
    size_t end = first + 1;
    if (samples[first].intensity > 0) {
      while (end < samples.size() && samples[end].intensity > 0 &&
             !HasGapBefore(samples, end))
        ++end;
      SplitAtValleys(std::span(samples).subspan(first, end - first), centroids);
    }
    first = end;
  }
  return centroids;
}

}  // namespace unmix
