#include "core/peaks/raw_signal.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <functional>
#include <span>
#include <utility>
#include <vector>

#include "core/peaks/picked_acquisition.h"

namespace unmix {
namespace {

// As many as colours can tell apart.
constexpr size_t kShownIons = 6;
// It takes in the precursor's first isotope, but not a loss of H2.
constexpr double kAroundPrecursorDa = 1.6;

// By falling intensity.
Spectrum StrongestFirst(Spectrum peaks, size_t count) {
  std::ranges::stable_sort(peaks, std::greater(), &Peak::intensity);
  peaks.resize(std::min(peaks.size(), count));
  return peaks;
}

int NearestScan(const ScanSeries& series, double seconds) {
  const int next =
      std::min(series.ScansBetween(seconds, seconds).first, series.size() - 1);
  return next > 0 && seconds - series.seconds[next - 1] <
                         series.seconds[next] - seconds
             ? next - 1
             : next;
}

// Several series differ in collision energy, and count by their mean, as in the
// unmixed spectrum.
RawEics ExtractEics(std::span<const ScanSeries* const> series,
                    const Spectrum& ions, double from_seconds,
                    double to_seconds, const MassTolerance& tolerance) {
  // Enough for a smooth plot, and it bounds the size of a result.
  constexpr int kMaxScans = 120;
  RawEics eics;
  for (const Peak& ion : ions) eics.ions.push_back({ion, {}});
  const auto [first, end] = series[0]->ScansBetween(from_seconds, to_seconds);
  for (int scan = first; scan < end; scan += 1 + (end - first) / kMaxScans) {
    const double seconds = eics.seconds.emplace_back(series[0]->seconds[scan]);
    for (RawEics::Ion& ion : eics.ions) ion.intensities.push_back(0);
    for (const ScanSeries* one : series) {
      const Centroids centroids =
          one->spectra[one == series[0] ? scan : NearestScan(*one, seconds)];
      for (RawEics::Ion& ion : eics.ions)
        ion.intensities.back() +=
            static_cast<float>(TallestNear(centroids, ion.unmixed.mz,
                                           tolerance.DaAt(ion.unmixed.mz))
                                   .intensity /
                               static_cast<double>(series.size()));
    }
  }
  return eics;
}

RawSpectrum ReadSpectrum(Centroids centroids, double seconds,
                         const Spectrum& unmixed,
                         const MassTolerance& tolerance) {
  // About as many as a plot can show apart.
  constexpr size_t kStrongest = 100;
  const double least = LeastOfStrongest(centroids, kStrongest);
  Spectrum own = StrongestFirst(unmixed, kStrongest);
  SortByMz(own);
  RawSpectrum spectrum = {seconds, {}};
  for (const Centroid& centroid : centroids) {
    const double reach = tolerance.DaAt(centroid.mz);
    if (centroid.intensity > least ||
        FirstPeakFrom(own, centroid.mz - reach) !=
            FirstPeakFrom(own, centroid.mz + reach))
      spectrum.peaks.push_back(centroid);
  }
  return spectrum;
}

// The query's own ion first, however weak.
Spectrum IonsToExtract(const RawQuery& query) {
  Spectrum others = query.ions;
  const auto own = std::ranges::min_element(others, {}, [&](const Peak& peak) {
    return std::abs(peak.mz - query.mz);
  });
  if (own == others.end()) return {};
  const Peak first = *own;
  others.erase(own);
  Spectrum ions = StrongestFirst(std::move(others), kShownIons - 1);
  ions.insert(ions.begin(), first);
  return ions;
}

// The query's own ion, and those just above it.
std::vector<double> IsotopesOfQuery(const RawQuery& query) {
  // The tallest peak of six bromines.
  constexpr double kMaxShiftDa = 6.5;
  std::vector<double> masses = {query.mz};
  for (const Peak& ion : query.ions) {
    if (ion.mz > query.mz && ion.mz < query.mz + kMaxShiftDa)
      masses.push_back(ion.mz);
  }
  return masses;
}

}  // namespace

Chromatogram ChromatogramOf(const ScanSeries& scans, Polarity polarity) {
  Chromatogram chromatogram = {polarity, scans.seconds, {}, {}};
  for (const Centroids centroids : scans.spectra) {
    float top = 0;
    for (const Centroid& centroid : centroids)
      top = std::max(top, centroid.intensity);
    chromatogram.total.push_back(TotalIntensity(centroids));
    chromatogram.base_peak.push_back(top);
  }
  return chromatogram;
}

RawSignal ReadRawSignal(const PickedAcquisition& acquisition,
                        const RawQuery& query) {
  // Enough to see the neighbours that the compound was parted from.
  const double margin = acquisition.fwhm_seconds;
  // A whole peak of the usual width is shown, even if the profile is shorter.
  constexpr double kMinReachWidths = 2;
  const double from = std::min(query.from_seconds,
                               query.apex_seconds - kMinReachWidths * margin) -
                      margin;
  const double to = std::max(query.to_seconds,
                             query.apex_seconds + kMinReachWidths * margin) +
                    margin;
  const auto spectrum_of = [&](const ScanSeries& series,
                               const Spectrum& unmixed,
                               const MassTolerance& tolerance) {
    const int scan = NearestScan(series, query.apex_seconds);
    return ReadSpectrum(series.spectra[scan], series.seconds[scan], unmixed,
                        tolerance);
  };
  RawSignal raw;
  const ScanSeries* ms1 = &acquisition.ms1.scans;
  raw.ms1 = ExtractEics({&ms1, 1}, IonsToExtract(query), from, to,
                        acquisition.ms1.tolerance);
  if (acquisition.ms2.empty() && acquisition.dependent.empty())
    raw.spectrum = spectrum_of(*ms1, query.ions, acquisition.ms1.tolerance);

  const auto from_apex = [&](const DependentScan* scan) {
    return std::abs(scan->seconds - query.apex_seconds);
  };
  const std::vector<const DependentScan*> selected =
      acquisition.DependentScansOf(IsotopesOfQuery(query), [&](double seconds) {
        return from <= seconds && seconds <= to;
      });
  if (!selected.empty() && !query.fragments.empty()) {
    const DependentScan& scan = *std::ranges::min(selected, {}, from_apex);
    raw.spectrum = ReadSpectrum(scan.centroids, scan.seconds, query.fragments,
                                {acquisition.ms2_tolerance_ppm});
  }

  std::vector<const ScanSeries*> windows;
  for (const size_t i : acquisition.WindowsIsolating({.mz = query.mz,
                        .apex_seconds = query.apex_seconds,
                        .fwhm_seconds = acquisition.fwhm_seconds}))
    windows.push_back(&acquisition.ms2[i]);
  if (windows.empty()) return raw;
  // What is left of the precursor would dwarf the rest, and MS1 shows it.
  Spectrum fragments = query.fragments;
  std::erase_if(fragments, [&](const Peak& peak) {
    return std::abs(peak.mz - query.mz) < kAroundPrecursorDa;
  });
  raw.ms2 =
      ExtractEics(windows, StrongestFirst(std::move(fragments), kShownIons),
                  from, to, {acquisition.ms2_tolerance_ppm});
  raw.window = windows[0]->RangeAt(query.apex_seconds);
  raw.spectrum = spectrum_of(*windows[0], query.fragments,
                             {acquisition.ms2_tolerance_ppm});
  return raw;
}

}  // namespace unmix
