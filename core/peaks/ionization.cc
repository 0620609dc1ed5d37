#include "core/peaks/ionization.h"

#include <algorithm>
#include <cmath>
#include <vector>

#include "core/stats/quantile.h"

namespace unmix {
namespace {

// The ions that rise and fall with a peak, less their backgrounds.
Spectrum IonsElutingWith(const ClearPeak& peak, const ScanSeries& scans) {
  // One nominal mass.
  constexpr double kSameIonDa = 0.3;
  const auto scan_at = [&](double widths) {
    const double seconds = peak.apex_seconds + widths * peak.fwhm_seconds;
    return scans.spectra[std::min(scans.ScansBetween(seconds, seconds).first,
                                  scans.size() - 1)];
  };
  const Centroids before = scan_at(-2);
  const Centroids after = scan_at(3);
  Spectrum ions;
  for (const Centroid& centroid : scan_at(0)) {
    const double beside =
        std::max(TallestNear(before, centroid.mz, kSameIonDa).intensity,
                 TallestNear(after, centroid.mz, kSameIonDa).intensity);
    if (centroid.intensity > 2 * beside)
      ions.push_back({centroid.mz, centroid.intensity - beside});
  }
  return ions;
}

}  // namespace

IonizationEstimate EstimateIonization(const ScanSeries& scans,
                                      std::span<const ClearPeak> peaks,
                                      MassResolution resolution) {
  constexpr size_t kCompounds = 20;
  constexpr double kLightMz = 100;
  constexpr double kMinShareOfBase = 0.03;
  std::vector<Spectrum> spectra;
  std::vector<double> times;
  for (const ClearPeak& peak : peaks) {
    // Once for each compound.
    if (times.size() == kCompounds ||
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
    double count = 0;
    double light = 0;
    double total = 0;
    for (const Peak& ion : ions) {
      if (ion.intensity > least) ++count;
      if (ion.mz < kLightMz) light += ion.intensity;
      total += ion.intensity;
    }
    counts.push_back(count);
    light_shares.push_back(light / total);
  }
  const double count = Median(std::move(counts));
  const double light = MeanAndSdOf(light_shares).mean;
  // In real runs, electron impact has a sixth or more of its signal in light
  // ions, and electrospray at most an eighth. Selected ions are few.
  const bool is_unit = resolution == MassResolution::kUnit;
  const bool has_many = count >= (is_unit ? 6 : 15);
  // With accurate masses it is the rarer, and needs more evidence.
  const bool is_electron_impact =
      is_unit ? light > 0.6 || (has_many && light > 0.14)
              : has_many && light > 0.3;
  return {is_electron_impact ? Ionization::kElectronImpact : Ionization::kSoft,
          is_unit && has_many && light > 0.05 && light < 0.2};
}

}  // namespace unmix
