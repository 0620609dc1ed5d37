#include "core/deconvolution/fragment_spectra.h"

#include <algorithm>
#include <utility>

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

Spectrum TidyFragments(Spectrum fragments, const IonSpecies& precursor,
                       double tolerance_ppm) {
  // Of a 13C peak to the lighter one. Pure carbon gives 0.0009; the rest is
  // room for noise.
  constexpr double kMaxRatioPerDa = 0.0012;
  // However wide the tolerance, a peak must not pass for its own lighter one.
  constexpr double kMinIsotopeStepDa = 0.5;
  std::erase_if(fragments, [&](const Peak& peak) {
    return !(peak.intensity > 0) ||
           peak.mz > precursor.charge * precursor.monoisotopic().mz +
                         kOverPrecursorDa;
  });
  SortByMz(fragments);
  fragments = SumEqualMasses(fragments, tolerance_ppm);
  Spectrum kept;
  for (const Peak& peak : fragments) {
    const double tolerance = PpmToDa(tolerance_ppm, peak.mz);
    const auto lighter =
        FirstPeakFrom(fragments, peak.mz - kCarbon13Shift - tolerance);
    const bool is_isotope =
        lighter->mz <= std::min(peak.mz - kCarbon13Shift + tolerance,
                                peak.mz - kMinIsotopeStepDa) &&
        peak.intensity <= kMaxRatioPerDa * peak.mz * lighter->intensity;
    if (!is_isotope) kept.push_back(peak);
  }
  return kept;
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

void ReadDependentScan(const PickedAcquisition& acquisition,
                       const IonSpecies& species, const ElutionProfile& profile,
                       double top, UnmixedIon& ion) {
  // Of the top. Lower in its foot, the scan is more likely another compound's.
  constexpr double kLeastLevel = 0.05;
  std::vector<double> isotopes_mz;
  isotopes_mz.reserve(species.isotopes.size());
  for (const ElutionPeak& peak : species.isotopes)
    isotopes_mz.push_back(peak.mz);
  const std::vector<const DependentScan*> scans = acquisition.DependentScansOf(
      isotopes_mz,
      [&](double seconds) { return profile(seconds) > kLeastLevel * top; });
  ion.no_spectrum =
      scans.empty() ? NoSpectrum::kNotSelected : NoSpectrum::kNoFragments;
  if (scans.empty()) return;
  const DependentScan* best = std::ranges::max(
      scans, {},
      [&](const DependentScan* one) { return profile(one->seconds); });
  const double highest = profile(best->seconds);
  Spectrum fragments;
  for (const Centroid& centroid : best->centroids)
    fragments.push_back({centroid.mz, centroid.intensity * top / highest});
  ion.fragments = TidyFragments(std::move(fragments), species,
                                acquisition.ms2_tolerance_ppm);
}

}  // namespace unmix
