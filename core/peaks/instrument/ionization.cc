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

double LightShareOf(const Spectrum& ions) {
  double light = 0;
  double total = 0;
  for (const Peak& ion : ions) {
    if (ion.mz < kLightIonMz) light += ion.intensity;
    total += ion.intensity;
  }
  return light / total;
}

// The tallest of each cluster of isotopes.
Spectrum StrongIonsOf(const Spectrum& ions) {
  // Between one nominal mass and two.
  constexpr double kIsotopesDa = 1.5;
  // Weaker ions would make the count depend on the height over the floor.
  constexpr double kMinShareOfBase = 0.03;
  const double least = kMinShareOfBase * BasePeakIntensity(ions);
  Spectrum strong;
  double previous_mz = 0;
  for (const Peak& ion : ions) {
    if (ion.intensity <= least) continue;
    if (ion.mz - std::exchange(previous_mz, ion.mz) > kIsotopesDa ||
        strong.empty()) {
      strong.push_back(ion);
    } else if (ion.intensity > strong.back().intensity) {
      strong.back() = ion;
    }
  }
  return strong;
}

// The usual share of a compound's ions that another compound has too. Fragments
// recur, and whole molecules do not.
double RecurringShareOf(const std::vector<Spectrum>& spectra,
                        MassResolution resolution) {
  // Wide enough for any instrument of its kind.
  const double same_da = resolution == MassResolution::kAccurate ? 0.005 : 0.3;
  // Fewer may all be isomers.
  constexpr size_t kMinCompounds = 5;
  if (spectra.size() < kMinCompounds) return 0;
  std::vector<double> shares;
  for (const Spectrum& own : spectra) {
    const auto recurs = [&](const Peak& ion) {
      return std::ranges::any_of(spectra, [&](const Spectrum& other) {
        const auto at = FirstPeakFrom(other, ion.mz - same_da);
        return &other != &own && at != other.end() && at->mz < ion.mz + same_da;
      });
    };
    shares.push_back(static_cast<double>(std::ranges::count_if(own, recurs)) /
                     static_cast<double>(own.size()));
  }
  return Median(std::move(shares));
}

// What is usual for the tallest compounds of a run.
struct Signs {
  // Of strong ions.
  double count = 0;
  // Shares, of the signal and of those ions.
  double light = 0;
  double recurring = 0;
  double fwhm_seconds = 0;
};

// In real runs, electron impact has 4 to 23 ions. A fifth or more of its signal
// is in light ones, unless it is scanned from high up, and in a run of many
// compounds half or more recur. Selected ions are few, but mostly light.
// Electrospray has an eighth of its signal there at most, up to half recur,
// and at unit resolution it shows up to 6 ions.
IonizationEstimate IonizationShownBy(const Signs& signs,
                                     MassResolution resolution) {
  constexpr double kSomeIons = 4;
  constexpr double kRecurringShare = 0.45;
  // No capillary column gives wider peaks. In those of a slow liquid gradient,
  // ions recur by chance.
  constexpr double kWidestSeconds = 12;
  // Accurate masses are seldom of electron impact, so it takes clear signs.
  constexpr double kAccurateIons = 8;
  constexpr double kAccurateLightShare = 0.3;
  // At unit resolution one strong sign will do, or two weak ones.
  constexpr double kManyIons = 9;
  constexpr double kMostlyLightShare = 0.6;
  constexpr double kSomeLightShare = 0.15;
  // Near those limits, and under electron impact's usual fifth, it may be
  // either. So may a few ions in peaks that are narrow for a liquid.
  constexpr double kDoubtfulIons = 7;
  constexpr double kDoubtfulLightShare = 0.08;
  constexpr double kSureLightShare = 0.2;
  constexpr double kNarrowSeconds = 4;
  const auto [count, light, recurring, fwhm_seconds] = signs;
  if (count >= kSomeIons && recurring > kRecurringShare &&
      fwhm_seconds < kWidestSeconds)
    return {Ionization::kElectronImpact};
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
               (count >= kSomeIons && (light > kDoubtfulLightShare ||
                                       fwhm_seconds < kNarrowSeconds)))};
}

}  // namespace

IonizationEstimate EstimateIonization(const ScanSeries& scans,
                                      std::span<const ClearPeak> peaks,
                                      MassResolution resolution) {
  // Enough for a median, and few enough to be the tallest.
  constexpr size_t kCompounds = 20;
  // Beside a lower peak, noise and neighbours would count as its ions.
  constexpr double kMinShareOfTallest = 0.02;
  std::vector<Spectrum> spectra;
  std::vector<double> times;
  std::vector<double> widths;
  for (const ClearPeak& peak : peaks) {
    // Once for each compound.
    if (times.size() == kCompounds ||
        peak.height < kMinShareOfTallest * peaks.front().height ||
        std::ranges::any_of(times, [&](double seconds) {
          return std::abs(seconds - peak.apex_seconds) < peak.fwhm_seconds;
        }))
      continue;
    times.push_back(peak.apex_seconds);
    widths.push_back(peak.fwhm_seconds);
    spectra.push_back(IonsElutingWith(peak, scans));
  }
  // A blank has only its background to go by.
  if (spectra.empty()) {
    for (const Centroid& centroid : scans.spectra[scans.size() / 2]) {
      spectra.resize(1);
      spectra[0].push_back({centroid.mz, centroid.intensity});
    }
  }
  std::erase_if(spectra, [](const Spectrum& ions) { return ions.empty(); });
  std::vector<double> counts;
  std::vector<double> light_shares;
  for (Spectrum& ions : spectra) {
    light_shares.push_back(LightShareOf(ions));
    ions = StrongIonsOf(ions);
    counts.push_back(static_cast<double>(ions.size()));
  }
  return IonizationShownBy(
      {Median(std::move(counts)), MeanAndSdOf(light_shares).mean,
       RecurringShareOf(spectra, resolution), Median(std::move(widths))},
      resolution);
}

}  // namespace unmix
