#include "core/ms/traced_acquisition.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "core/base/status_macros.h"
#include "core/ms/instrument.h"

namespace unmix {

absl::Status TracedAcquisition::TraceMs1(
    double over_floor, std::optional<double>& tolerance_ppm,
    std::optional<double>& peak_width_seconds, const Context& context) {
  if (!tolerance_ppm) tolerance_ppm = EstimateTolerancePpm({&ms1.scans, 1});
  ms1_tolerance_ppm = *tolerance_ppm;
  UNMIX_ASSIGN_OR_RETURN(
      const auto noise,
      EstimateNoise({&ms1.scans, 1}, ms1_tolerance_ppm, context));
  ms1.noise = noise.front();
  UNMIX_ASSIGN_OR_RETURN(ms1.traces,
                         BuildTraces(ms1.scans,
                                     {ms1_tolerance_ppm, 0, ms1.scans.size(),
                                      over_floor * ms1.noise.floor},
                                     context));
  if (!peak_width_seconds) peak_width_seconds = EstimatePeakWidth(ms1);
  fwhm_seconds = *peak_width_seconds;
  return absl::OkStatus();
}

TracedAcquisition TracedAcquisition::WithoutScans() const {
  TracedAcquisition bare = {polarity,
                            {{}, {}, ms1.noise},
                            {},
                            ms2_noise,
                            {},
                            ms1_tolerance_ppm,
                            ms2_tolerance_ppm,
                            ms2_blend_ppm,
                            fragment_yield,
                            fwhm_seconds,
                            mass_prior};
  for (const ScanSeries& series : ms2)
    bare.ms2.push_back(
        {{}, {}, series.range, series.windows, {}, series.steps});
  return bare;
}

std::vector<size_t> TracedAcquisition::HomesOf(const ElutionPeak& peak) const {
  std::vector<size_t> homes;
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
    if (!is_recorded_within(2)) continue;
    // Where one window relieves another, that of the peak's foot is no rival.
    const bool sees_apex = is_recorded_within(0.5);
    if (homes.empty() || ms2[i].range == ms2[homes.front()].range) {
      homes.push_back(i);
      widest_margin = margin;
      has_apex = has_apex || sees_apex;
      continue;
    }
    // A narrow window beats an all-ion scan, in which everything is central.
    const double width_ratio =
        range.width() / ms2[homes.front()].RangeAt(peak.apex_seconds).width();
    if (sees_apex != has_apex ? sees_apex
                              : width_ratio < 0.1 || (width_ratio < 10 &&
                                                      margin > widest_margin)) {
      homes = {i};
      widest_margin = margin;
      has_apex = sees_apex;
    }
  }
  return homes;
}

std::vector<const DependentScan*> TracedAcquisition::DependentScansOf(
    std::span<const double> isotopes_mz,
    absl::FunctionRef<bool(double seconds)> elutes) const {
  const double mz = isotopes_mz.front();
  const double reach =
      std::max(kPrecursorReachDa, PpmToDa(3 * ms1_tolerance_ppm, mz));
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
