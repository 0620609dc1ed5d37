#include "core/deconvolution/fragment_spectra.h"

#include <algorithm>
#include <iterator>
#include <utility>

#include "core/chem/carbon13.h"
#include "core/deconvolution/priors.h"

namespace unmix {
namespace {

Spectrum SumEqualMasses(const Spectrum& peaks, double tolerance_ppm) {
  Spectrum summed;
  for (const Peak& peak : peaks) {
    if (summed.empty() ||
        peak.mz - summed.back().mz > PpmToDa(tolerance_ppm, peak.mz)) {
      summed.push_back(peak);
      continue;
    }
    Peak& sum = summed.back();
    sum.intensity += peak.intensity;
    sum.mz += (peak.mz - sum.mz) * peak.intensity / sum.intensity;
  }
  return summed;
}

}  // namespace

bool IsShared(const Loading& loading, std::span<const Loading> loadings,
              absl::FunctionRef<double(int component)> level_of) {
  // With more, it is surely there, and at most its height is in doubt.
  constexpr double kSureProbability = 0.9;
  // Of the rival's top. Lower, its own peak is another one.
  constexpr double kMinLevel = 0.5;
  return loading.probability < kSureProbability &&
         std::ranges::any_of(loadings, [&](const Loading& rival) {
           return rival.component != loading.component && IsLikely(rival) &&
                  rival.probability < kSureProbability &&
                  level_of(rival.component) > kMinLevel;
         });
}

void SetFragments(std::span<const Fragment> fragments,
                  const IonSpecies& precursor, double tolerance_ppm,
                  UnmixedIon& ion) {
  const double heaviest =
      precursor.charge *
          std::max(precursor.monoisotopic().mz, precursor.tallest().mz) +
      kOverPrecursorDa;
  Spectrum peaks;
  Spectrum shared;
  for (const Fragment& fragment : fragments) {
    if (!(fragment.peak.intensity > 0) || fragment.peak.mz > heaviest) continue;
    peaks.push_back(fragment.peak);
    if (fragment.shared) shared.push_back(fragment.peak);
  }
  SortByMz(peaks);
  ion.fragments =
      WithoutCarbon13(SumEqualMasses(peaks, tolerance_ppm), tolerance_ppm);
  ion.shared_fragments.clear();
  for (int i = 0; i < std::ssize(ion.fragments); ++i) {
    const Peak& peak = ion.fragments[i];
    double in_doubt = 0;
    for (const Peak& part : shared) {
      if (std::abs(part.mz - peak.mz) <= PpmToDa(tolerance_ppm, peak.mz))
        in_doubt += part.intensity;
    }
    if (2 * in_doubt > peak.intensity) ion.shared_fragments.push_back(i);
  }
}

std::vector<size_t> WindowsIsolatingSpecies(
    const PickedAcquisition& acquisition, const IonSpecies& species) {
  for (const ElutionPeak& peak : species.isotopes) {
    if (peak.height < species.monoisotopic().height) continue;
    if (std::vector<size_t> windows = acquisition.WindowsIsolating(peak);
        !windows.empty())
      return windows;
  }
  return {};
}

}  // namespace unmix
