#include "core/ms/traced_acquisition.h"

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
    bare.ms2.push_back({{}, {}, series.range, series.windows});
  return bare;
}

std::vector<size_t> TracedAcquisition::HomesOf(const ElutionPeak& peak) const {
  std::vector<size_t> homes;
  double widest_margin = 0;
  for (size_t i = 0; i < ms2.size(); ++i) {
    const double margin = ms2[i].range.Margin(peak.mz);
    if (margin < 0) continue;
    const auto [first, end] =
        ms2[i].ScansBetween(peak.apex_seconds - 2 * peak.fwhm_seconds,
                            peak.apex_seconds + 2 * peak.fwhm_seconds);
    if (first == end) continue;
    if (homes.empty() || ms2[i].range == ms2[homes.front()].range) {
      homes.push_back(i);
      widest_margin = margin;
      continue;
    }
    // A narrow window beats an all-ion scan, in which everything is central.
    const double width_ratio =
        ms2[i].range.width() / ms2[homes.front()].range.width();
    if (width_ratio < 0.1 || (width_ratio < 10 && margin > widest_margin)) {
      homes = {i};
      widest_margin = margin;
    }
  }
  return homes;
}

std::span<const DependentScan> TracedAcquisition::DependentScansOf(
    double mz) const {
  // Instruments note the precursor in haste, and converters round it.
  const double reach = std::max(0.02, PpmToDa(3 * ms1_tolerance_ppm, mz));
  return {std::ranges::lower_bound(dependent, mz - reach, {},
                                   &DependentScan::precursor_mz),
          std::ranges::upper_bound(dependent, mz + reach, {},
                                   &DependentScan::precursor_mz)};
}

}  // namespace unmix
