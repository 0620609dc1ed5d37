#include "core/run/dependent_scan.h"

#include <algorithm>
#include <optional>

namespace unmix {
namespace {

Centroid TallestOf(Centroids centroids) {
  return centroids.empty()
             ? Centroid()
             : std::ranges::max(centroids, {}, &Centroid::intensity);
}

}  // namespace

DependentScan DescribeDependentScan(const StoredScan& scan,
                                    std::optional<IsolationWindow> window,
                                    const ScanSeries& ms1) {
  // How far a precursor is off that was noted before the scan was calibrated,
  // or by a coarser analyser. Short of the isotopes of a triple charge.
  constexpr double kMaxErrorDa = 0.3;
  // Beside a stronger ion, less is its side lobe or noise.
  constexpr double kMinShare = 0.05;
  const double mz = *scan.header.precursor_mz;
  DependentScan dependent = {mz, *scan.header.seconds, scan.centroids};
  dependent.window = window;
  // The precursor of a wide window is only its centre.
  if (window && window->width() > kMaxPrecursorWidth) return dependent;
  const int next = ms1.ScansBetween(0, dependent.seconds).second;
  const Centroids before = ms1.spectra[std::max(next - 1, 0)];
  const Centroids after = ms1.spectra[std::min(next, ms1.size() - 1)];
  const auto tallest_in = [&](const IsolationWindow& range) {
    return std::ranges::max(TallestOf(CentroidsWithin(before, range)),
                            TallestOf(CentroidsWithin(after, range)), {},
                            &Centroid::intensity);
  };
  const Centroid near = tallest_in({mz - kMaxErrorDa, mz + kMaxErrorDa});
  if (tallest_in({mz - kPrecursorReachDa, mz + kPrecursorReachDa}).intensity <
      kMinShare * near.intensity)
    dependent.precursor_mz = near.mz;
  if (!window) return dependent;
  const Centroids isolated = CentroidsWithin(before, *window);
  const double total = TotalIntensity(isolated);
  if (const Centroid top = TallestOf(isolated); 2.0 * top.intensity > total)
    dependent.dominant_mz = top.mz;
  return dependent;
}

}  // namespace unmix
