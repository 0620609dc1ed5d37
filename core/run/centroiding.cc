#include "core/run/centroiding.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <iterator>
#include <limits>
#include <optional>
#include <span>

namespace unmix {
namespace {

// A dip is a valley if it falls below this share of the tops on both sides.
// Shallower ones are counting noise.
constexpr double kValleyShare = 0.7;

// Even a quadrupole takes three samples for each m/z.
constexpr double kMaxSampleStepDa = 0.35;

// Where samples were left out, the step is longer than those around it.
bool HasGapBefore(const Spectrum& samples, size_t i) {
  // Between the double step of one lost sample and the triple of two.
  constexpr double kMaxStepRatio = 2.5;
  const auto step = [&](size_t to) {
    return to > 0 && to < samples.size() && samples[to].mz > samples[to - 1].mz
               ? samples[to].mz - samples[to - 1].mz
               : std::numeric_limits<double>::infinity();
  };
  return samples[i].mz - samples[i - 1].mz >
         std::min(kMaxSampleStepDa,
                  kMaxStepRatio * std::min(step(i - 1), step(i + 1)));
}

Peak CentroidOf(std::span<const Peak> samples) {
  const double top = std::ranges::max(samples, {}, &Peak::intensity).intensity;
  // Weights that fade to zero keep the centre from jumping with the sampling.
  // Lower samples are partly noise or a neighbour's.
  constexpr double kBaseShare = 0.3;
  const double level = kBaseShare * top;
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
  // Beside 1 for each neighbour. So light a smoothing keeps narrow valleys.
  constexpr double kOwnWeight = 4;
  const auto smooth = [&](size_t i) {
    return samples[i > 0 ? i - 1 : i].intensity +
           kOwnWeight * samples[i].intensity +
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

// Whether evenly spaced samples draw the peak at `top`.
bool IsDrawnBySamples(const Spectrum& peaks, Spectrum::const_iterator top) {
  // The isotopes of an ion with up to 30 charges lie farther apart.
  constexpr double kMaxFineStepDa = 0.03;
  // Of the step. Room for the rounding of masses.
  constexpr double kMaxJitterShare = 0.25;
  // A coarser step must be that of most points, since gaps break only a few.
  // And they must be many, or a cluster of isotopes would do.
  constexpr int kMinEvenQuarters = 3;
  constexpr ptrdiff_t kMinPoints = 50;
  if (top - peaks.begin() < 2 || peaks.end() - top < 3) return false;
  const double step = (top[2].mz - top[-2].mz) / 4;
  const auto is_step = [&](const Peak& peak) {
    return std::abs((&peak)[1].mz - peak.mz - step) < kMaxJitterShare * step;
  };
  if (!std::all_of(top - 2, top + 2, is_step) || step > kMaxSampleStepDa ||
      top[-1].intensity + top[1].intensity <= top->intensity / 2 ||
      top[-2].intensity >= top[-1].intensity ||
      top[2].intensity >= top[1].intensity)
    return false;
  // Unlike isotopes, a quadrupole's samples keep their step all over the scan.
  return step < kMaxFineStepDa ||
         4 * std::count_if(peaks.begin(), peaks.end() - 1, is_step) >
             kMinEvenQuarters *
                 std::max<ptrdiff_t>(std::ssize(peaks), kMinPoints);
}

// Whether the peak at `top` is one point, though it is tall enough for samples
// to show its flanks.
bool StandsAlone(const Spectrum& peaks, Spectrum::const_iterator top) {
  // Of the top. The sample next to a profile's top is higher than this.
  constexpr double kFlankShare = 0.1;
  // The scan must record something this low, or a threshold may have cut the
  // flanks off.
  constexpr double kMaxWeakestShare = 0.2;
  const auto is_flank = [&](const Peak& peak) {
    return peak.intensity > kFlankShare * top->intensity &&
           std::abs(peak.mz - top->mz) < kMaxSampleStepDa;
  };
  return (top == peaks.begin() || !is_flank(top[-1])) &&
         (top + 1 == peaks.end() || !is_flank(top[1])) &&
         std::ranges::any_of(peaks, [&](const Peak& peak) {
           return peak.intensity > 0 &&
                  peak.intensity < kMaxWeakestShare * top->intensity;
         });
}

}  // namespace

std::optional<SpectrumMode> ModeShownBy(const Spectrum& peaks) {
  if (peaks.empty()) return std::nullopt;
  const auto top = std::ranges::max_element(peaks, {}, &Peak::intensity);
  if (IsDrawnBySamples(peaks, top)) return SpectrumMode::kProfile;
  if (StandsAlone(peaks, top)) return SpectrumMode::kCentroid;
  return std::nullopt;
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
