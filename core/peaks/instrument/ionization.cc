#include "core/peaks/instrument/ionization.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <span>
#include <utility>
#include <vector>

#include "core/stats/quantile.h"

namespace unmix {
namespace {

// The ions that rise and fall with a peak, less their backgrounds.
Spectrum IonsElutingWith(const ClearPeak& peak, const ScanSeries& scans) {
  // One nominal mass.
  constexpr double kSameIonDa = 0.3;
  // Where the peak is over and the background is read. Later behind, for the
  // tail.
  constexpr double kBeforeWidths = 2;
  constexpr double kAfterWidths = 3;
  // A constant ion's noise seldom doubles it.
  constexpr double kMinOverBackground = 2;
  const auto scan_at = [&](double widths) {
    const double seconds = peak.apex_seconds + widths * peak.fwhm_seconds;
    return scans.spectra[std::min(scans.ScansBetween(seconds, seconds).first,
                                  scans.size() - 1)];
  };
  const Centroids before = scan_at(-kBeforeWidths);
  const Centroids after = scan_at(kAfterWidths);
  Spectrum ions;
  for (const Centroid& centroid : scan_at(0)) {
    const double beside =
        std::max(TallestNear(before, centroid.mz, kSameIonDa).intensity,
                 TallestNear(after, centroid.mz, kSameIonDa).intensity);
    if (centroid.intensity > kMinOverBackground * beside)
      ions.push_back({centroid.mz, centroid.intensity - beside});
  }
  return ions;
}

// From the usual `count` of ions to a compound, and the share of their signal
// that is `light`. In real runs, electron impact has 5 to 23 such ions, and a
// fifth or more of its signal in light ones, unless it is scanned from high up.
// Selected ions are few, but mostly light. Electrospray has an eighth there at
// most, and at unit resolution shows up to 5 ions.
IonizationEstimate IonizationShownBy(double count, double light,
                                     MassResolution resolution) {
  // Accurate masses are seldom of electron impact, so it takes both signs.
  constexpr double kAccurateIons = 8;
  constexpr double kAccurateLightShare = 0.3;
  // At unit resolution one strong sign will do, or two weak ones.
  constexpr double kManyIons = 9;
  constexpr double kMostlyLightShare = 0.6;
  constexpr double kSomeIons = 4;
  constexpr double kSomeLightShare = 0.15;
  // Near those limits, and under electron impact's usual fifth, it may be
  // either.
  constexpr double kDoubtfulIons = 7;
  constexpr double kDoubtfulLightShare = 0.08;
  constexpr double kSureLightShare = 0.2;
  if (resolution == MassResolution::kAccurate)
    return {count >= kAccurateIons && light > kAccurateLightShare
                ? Ionization::kElectronImpact
                : Ionization::kSoft};
  const bool is_electron_impact =
      light > kMostlyLightShare || count >= kManyIons ||
      (count >= kSomeIons && light > kSomeLightShare);
  return {is_electron_impact ? Ionization::kElectronImpact : Ionization::kSoft,
          light < kSureLightShare &&
              (count >= kDoubtfulIons ||
               (count >= kSomeIons && light > kDoubtfulLightShare))};
}

}  // namespace

IonizationEstimate EstimateIonization(const ScanSeries& scans,
                                      std::span<const ClearPeak> peaks,
                                      MassResolution resolution) {
  // Enough for a median, and few enough to be the tallest.
  constexpr size_t kCompounds = 20;
  // Beside a lower peak, noise and neighbours would count as its ions.
  constexpr double kMinShareOfTallest = 0.02;
  // Between one nominal mass and two.
  constexpr double kIsotopesDa = 1.5;
  // Weaker ions would make the count depend on the height over the floor.
  constexpr double kMinShareOfBase = 0.03;
  std::vector<Spectrum> spectra;
  std::vector<double> times;
  for (const ClearPeak& peak : peaks) {
    // Once for each compound.
    if (times.size() == kCompounds ||
        peak.height < kMinShareOfTallest * peaks.front().height ||
        std::ranges::any_of(times, [&](double seconds) {
          return std::abs(seconds - peak.apex_seconds) < peak.fwhm_seconds;
        }))
      continue;
    times.push_back(peak.apex_seconds);
    spectra.push_back(IonsElutingWith(peak, scans));
  }
  // A blank has only its background to go by.
  if (spectra.empty()) {
    for (const Centroid& centroid : scans.spectra[scans.size() / 2]) {
      spectra.resize(1);
      spectra[0].push_back({centroid.mz, centroid.intensity});
    }
  }
  std::vector<double> counts;
  std::vector<double> light_shares;
  for (const Spectrum& ions : spectra) {
    if (ions.empty()) continue;
    const double least = kMinShareOfBase * BasePeakIntensity(ions);
    double previous_mz = 0;
    double count = 0;
    double light = 0;
    double total = 0;
    for (const Peak& ion : ions) {
      // Isotopes count with their ion.
      if (ion.intensity > least &&
          ion.mz - std::exchange(previous_mz, ion.mz) > kIsotopesDa)
        ++count;
      if (ion.mz < kLightIonMz) light += ion.intensity;
      total += ion.intensity;
    }
    counts.push_back(count);
    light_shares.push_back(light / total);
  }
  const double count = Median(std::move(counts));
  const double light = MeanAndSdOf(light_shares).mean;
  return IonizationShownBy(count, light, resolution);
}

}  // namespace unmix
