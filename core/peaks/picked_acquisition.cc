#include "core/peaks/picked_acquisition.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <span>
#include <utility>
#include <vector>

namespace unmix {

std::vector<ScanSeries> PickedAcquisition::FragmentSeries() const {
  if (!ms2.empty()) return ms2;
  std::vector<ScanSeries> series(1);
  for (const DependentScan& scan : dependent)
    series[0].spectra.push_back(scan.centroids);
  return series;
}

void PickedAcquisition::ShareSaturationWithMs2() {
  // A ceiling is not quite level.
  constexpr double kMaxOverCeiling = 1.03;
  const Saturation& saturation = ms1.noise.saturation;
  const auto exceeds_ceiling = [&](Centroids centroids) {
    return std::ranges::any_of(centroids, [&](const Centroid& centroid) {
      return centroid.intensity > kMaxOverCeiling * saturation.ceiling();
    });
  };
  for (size_t i = 0; !saturation.linear() && i < ms2.size(); ++i) {
    if (std::ranges::none_of(ms2[i].spectra, exceeds_ceiling))
      ms2_noise[i].saturation = saturation;
  }
}

PickedAcquisition PickedAcquisition::WithoutScans() const {
  PickedAcquisition bare;
  bare.ms1 = {{},         {},       ms1.noise,  ms1.tolerance,
              ms1.widths, ms1.skew, ms1.scanned};
  bare.initial_estimates.resolution = initial_estimates.resolution;
  bare.fwhm_seconds = fwhm_seconds;
  bare.polarity = polarity;
  bare.ms2_noise = ms2_noise;
  bare.ms2_tolerance_ppm = ms2_tolerance_ppm;
  bare.ms2_blend_ppm = ms2_blend_ppm;
  bare.fragment_yield = fragment_yield;
  bare.mass_prior = mass_prior;
  for (const ScanSeries& series : ms2)
    bare.ms2.push_back(
        {{}, {}, series.range, series.windows, {}, series.steps});
  return bare;
}

std::vector<size_t> PickedAcquisition::WindowsIsolating(
    const ElutionPeak& peak) const {
  // From the apex: where a peak is over, and where it is at half height.
  constexpr double kPeakWidths = 2;
  constexpr double kApexWidths = 0.5;
  // A far narrower window beats an all-ion scan, in which everything is
  // central. Among windows of more like widths, the margin decides.
  constexpr double kFarNarrower = 0.1;
  constexpr double kFarWider = 10;
  std::vector<size_t> windows;
  double widest_margin = 0;
  bool has_apex = false;
  for (size_t i = 0; i < ms2.size(); ++i) {
    const IsolationWindow range = ms2[i].RangeAt(peak.apex_seconds);
    const double margin = range.Margin(peak.mz);
    if (margin < 0) continue;
    const auto is_recorded_within = [&](double widths) {
      const auto [first, end] =
          ms2[i].ScansBetween(peak.apex_seconds - widths * peak.fwhm_seconds,
                              peak.apex_seconds + widths * peak.fwhm_seconds);
      return first < end;
    };
    if (!is_recorded_within(kPeakWidths)) continue;
    // Where one window relieves another, that of the peak's foot is no rival.
    const bool sees_apex = is_recorded_within(kApexWidths);
    if (windows.empty() || ms2[i].range == ms2[windows.front()].range) {
      windows.push_back(i);
      widest_margin = margin;
      has_apex = has_apex || sees_apex;
      continue;
    }
    const double width_ratio =
        range.width() / ms2[windows.front()].RangeAt(peak.apex_seconds).width();
    if (sees_apex != has_apex
            ? sees_apex
            : width_ratio < kFarNarrower ||
                  (width_ratio < kFarWider && margin > widest_margin)) {
      windows = {i};
      widest_margin = margin;
      has_apex = sees_apex;
    }
  }
  return windows;
}

std::vector<const DependentScan*> PickedAcquisition::DependentScansOf(
    std::span<const double> isotopes_mz,
    absl::FunctionRef<bool(double seconds)> elutes) const {
  // A precursor is noted from one scan, often low on the peak's flank.
  constexpr double kReachTolerances = 3;
  const double mz = isotopes_mz.front();
  const double reach = std::max(
      {kPrecursorReachDa, PpmToDa(kReachTolerances * ms1.tolerance.ppm, mz),
       ms1.tolerance.da});
  const auto is_among = [&](double ion, std::span<const double> isotopes) {
    return std::ranges::any_of(isotopes, [&](double isotope) {
      return std::abs(ion - isotope) <= reach;
    });
  };
  const double far = kMaxPrecursorWidth + reach;
  std::array<std::vector<const DependentScan*>, 3> by_claim;
  for (const DependentScan& scan :
       std::span(std::ranges::lower_bound(dependent, mz - far, {},
                                          &DependentScan::precursor_mz),
                 std::ranges::upper_bound(dependent,
                                          std::ranges::max(isotopes_mz) + far,
                                          {}, &DependentScan::precursor_mz))) {
    const size_t claim = is_among(scan.precursor_mz, isotopes_mz.first(1)) ? 0
                         : is_among(scan.precursor_mz, isotopes_mz)        ? 1
                         : is_among(scan.dominant_mz, isotopes_mz)         ? 2
                                                                           : 3;
    if (claim < by_claim.size() && elutes(scan.seconds))
      by_claim[claim].push_back(&scan);
  }
  for (std::vector<const DependentScan*>& scans : by_claim) {
    if (!scans.empty()) return std::move(scans);
  }
  return {};
}

}  // namespace unmix
