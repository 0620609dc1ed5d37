#include "core/peaks/instrument/mass_axis.h"

#include <algorithm>
#include <complex>
#include <map>
#include <numbers>
#include <vector>

namespace unmix {
namespace {

// A mass as a point on the unit circle, which it goes round once in each Da.
std::complex<double> PhaseOf(double mz) {
  return std::polar(1.0, 2 * std::numbers::pi * (mz - std::floor(mz)));
}

struct MassPhase {
  double mz = 0;
  // Its length is under 1 as far as the centroids scatter.
  std::complex<double> phase;
};

// One for each whole mass that has strong centroids.
std::vector<MassPhase> PhasesOf(const ScanSeries& scans, double floor) {
  // Weaker centroids have unsure masses, or are noise at any.
  constexpr double kMinOverFloor = 10;
  // One or two agree with themselves.
  constexpr int kMinCentroids = 3;
  struct Sum {
    std::complex<double> phase;
    double intensity = 0;
    int count = 0;
  };
  std::map<double, Sum> sums;
  for (const Centroids centroids : scans.spectra) {
    for (const auto& [mz, intensity] : centroids) {
      if (intensity < kMinOverFloor * floor) continue;
      Sum& sum = sums[NominalMass(mz)];
      sum.phase += double{intensity} * PhaseOf(mz);
      sum.intensity += intensity;
      ++sum.count;
    }
  }
  std::vector<MassPhase> phases;
  for (const auto& [mz, sum] : sums) {
    if (sum.count >= kMinCentroids)
      phases.push_back({mz, sum.phase / sum.intensity});
  }
  return phases;
}

}  // namespace

MassAxis EstimateMassAxis(const ScanSeries& scans, double floor) {
  // Slopes up to 0.008 are tried, in steps that move m/z 500 by 0.05.
  constexpr int kSteps = 80;
  constexpr double kSlopeStep = 1e-4;
  // Fewer masses lie on some line by chance.
  constexpr size_t kMinMasses = 20;
  // The mean cosine of the masses' phases about the line: what it must reach,
  // and gain over the usual line. That has 0.7 where all masses are 0.13 off
  // it, and are still rounded rightly.
  constexpr double kMinAgreement = 0.5;
  constexpr double kMinGain = 0.3;
  const std::vector<MassPhase> phases = PhasesOf(scans, floor);
  if (phases.size() < kMinMasses) return {};
  const auto mean_about = [&](const MassAxis& axis) {
    std::complex<double> sum;
    for (const auto& [mz, phase] : phases)
      sum += phase * std::conj(PhaseOf(axis.OffsetAt(mz)));
    return sum / static_cast<double>(phases.size());
  };
  // The light masses decide which whole number the line starts from.
  const double light_mz = phases[phases.size() / 10].mz;
  double most = std::max(kMinAgreement, mean_about({}).real() + kMinGain);
  MassAxis best;
  for (int step = -kSteps; step <= kSteps; ++step) {
    MassAxis axis = {MassAxis().offset - step * kSlopeStep * light_mz,
                     step * kSlopeStep};
    const std::complex<double> mean = mean_about(axis);
    if (std::abs(mean) <= most) continue;
    most = std::abs(mean);
    axis.offset += std::arg(mean) / (2 * std::numbers::pi);
    axis.offset -= std::round(axis.OffsetAt(light_mz));
    best = axis;
  }
  return best;
}

}  // namespace unmix
