#include "core/peaks/ionization.h"

#include <algorithm>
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

Ionization EstimateIonization(const ScanSeries& scans,
                              std::span<const ClearPeak> peaks,
                              MassResolution resolution) {
  constexpr size_t kPeaks = 40;
  constexpr double kLightMz = 100;
  constexpr double kMinShareOfBase = 0.03;
  std::vector<Spectrum> spectra;
  for (const ClearPeak& peak : peaks.first(std::min(kPeaks, peaks.size())))
    spectra.push_back(IonsElutingWith(peak, scans));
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
  // In real runs, electron impact has 14 to 35 such ions, and a quarter or more
  // of the signal in light ones; electrospray has at most a ninth there. With
  // accurate masses it is the rarer, and needs more evidence.
  const bool is_unit = resolution == MassResolution::kUnit;
  const double count = Median(std::move(counts));
  const double light = Median(std::move(light_shares));
  // Selected ions are few.
  const bool is_all_light = is_unit && light > 0.6;
  return is_all_light || (is_unit ? count >= 6 && light > 0.15
                                  : count >= 15 && light > 0.3)
             ? Ionization::kElectronImpact
             : Ionization::kSoft;
}

}  // namespace unmix
