#include "core/peaks/peak_picking.h"

#include <algorithm>
#include <span>
#include <utility>
#include <vector>

#include "core/base/status_macros.h"
#include "core/peaks/eics/noise_estimate.h"
#include "core/peaks/eics/saturated_ions.h"
#include "core/peaks/instrument/mass_scatter.h"
#include "core/peaks/instrument/peak_widths.h"
#include "core/peaks/self_check.h"

namespace unmix {
namespace {

// Learns the instrument from `clear_peaks`. The result's
// `initial_estimates` are not set.
absl::StatusOr<PickedPeaks> EstimateAndPick(
    std::span<const ClearPeak> clear_peaks, ScanSeries scans,
    const InitialEstimates& initial, const PeakOptions& options,
    const WantedIons& wanted, const Context& context) {
  // In usual widths: an ion that is lost for less is still in the same peak.
  constexpr double kMaxGapWidths = 0.5;
  // A narrow peak may lose two scans as well. The upper limit bounds the search
  // from each noise centroid.
  constexpr double kMinGapScans = 2;
  constexpr double kMaxGapScans = 50;
  const double cycle_seconds = scans.CycleSeconds();
  const double floor = options.noise_level.value_or(initial.floor);
  PickedPeaks picked;
  EicSeries& series = picked.ms1;
  if (initial.resolution == MassResolution::kUnit) {
    series.tolerance = {options.ms1_tolerance_ppm.value_or(0),
                        kUnitTolerance.da};
  } else if (options.ms1_tolerance_ppm) {
    series.tolerance = {*options.ms1_tolerance_ppm};
  } else {
    series.tolerance = EstimateTolerance(scans, clear_peaks, initial.floor);
  }
  PeakWidths widths = options.peak_width_seconds
                          ? PeakWidths::AllAlong(*options.peak_width_seconds)
                          : EstimateWidths(clear_peaks, cycle_seconds);
  picked.fwhm_seconds = widths.usual_seconds;
  series.widths = std::move(widths.along_run);
  series.scans = std::move(scans);
  UNMIX_ASSIGN_OR_RETURN(
      series.eics,
      BuildEics(series.scans,
                {.tolerance = series.tolerance,
                 .end_scan = series.scans.size(),
                 .min_top = wanted.over_floor * floor,
                 .max_gap_scans = static_cast<int>(std::clamp(
                     kMaxGapWidths * picked.fwhm_seconds / cycle_seconds,
                     kMinGapScans, kMaxGapScans)),
                 .take_tallest = true},
                context));
  const Saturation saturation =
      EstimateSaturation(series.scans, series.eics, series.tolerance, floor,
                         options.detector_ceiling);
  UndoSaturation(saturation, series.tolerance, floor, series.eics);
  series.noise = EstimateNoise(series.eics, floor);
  series.noise.saturation = saturation;
  series.noise.relative =
      options.relative_noise.value_or(series.noise.relative);
  UNMIX_ASSIGN_OR_RETURN(
      picked.ms1_peaks, FindElutionPeaks(series, context, [&](double mz) {
        const double reach =
            std::max(wanted.reach_da, series.tolerance.DaAt(mz));
        const auto next = std::ranges::lower_bound(wanted.mz, mz - reach);
        return next != wanted.mz.end() && *next <= mz + reach;
      }));
  return picked;
}

SelfCheck CheckPeaks(const InitialEstimates& initial,
                     const PickedPeaks& picked) {
  std::vector<FoundIon> found;
  for (const ElutionPeak& peak : picked.ms1_peaks) {
    if (peak.credible()) found.push_back({peak.mz, peak.apex_seconds});
  }
  return CheckAgainstTallPeaks(initial, std::move(found), picked.ms1.tolerance);
}

}  // namespace

absl::StatusOr<InitialEstimates> MakeInitialEstimates(
    const ScanSeries& scans, const PeakOptions& options,
    const Context& context) {
  InitialEstimates initial;
  initial.floor = EstimateFloor(scans);
  UNMIX_ASSIGN_OR_RETURN(initial.clear_peaks,
                         FindClearPeaks(scans, initial.floor, context));
  initial.resolution = options.mass_resolution
                           ? *options.mass_resolution
                           : EstimateResolution(scans, initial.clear_peaks);
  return initial;
}

void PickedPeaks::FillIn(PeakOptions& options) const {
  if (!options.ms1_tolerance_ppm &&
      initial_estimates.resolution == MassResolution::kAccurate)
    options.ms1_tolerance_ppm = ms1.tolerance.ppm;
  options.peak_width_seconds =
      options.peak_width_seconds.value_or(fwhm_seconds);
  options.noise_level = options.noise_level.value_or(ms1.noise.floor);
  options.relative_noise = options.relative_noise.value_or(ms1.noise.relative);
  const Saturation& saturation = ms1.noise.saturation;
  options.detector_ceiling = options.detector_ceiling.value_or(
      saturation.linear() ? 0 : saturation.ceiling());
  options.mass_resolution =
      options.mass_resolution.value_or(initial_estimates.resolution);
}

absl::StatusOr<PickedPeaks> PickPeaks(ScanSeries scans,
                                      InitialEstimates initial,
                                      const PeakOptions& options,
                                      const WantedIons& wanted,
                                      const Context& context) {
  UNMIX_ASSIGN_OR_RETURN(PickedPeaks picked,
                         EstimateAndPick(initial.clear_peaks, std::move(scans),
                                         initial, options, wanted, context));
  if (const SelfCheck check = CheckPeaks(initial, picked);
      check.is_low() &&
      !(options.ms1_tolerance_ppm && options.peak_width_seconds)) {
    UNMIX_ASSIGN_OR_RETURN(PickedPeaks again,
                           EstimateAndPick(check.missed, picked.ms1.scans,
                                           initial, options, wanted, context));
    if (CheckPeaks(initial, again).share() > check.share())
      picked = std::move(again);
  }
  picked.initial_estimates = std::move(initial);
  return picked;
}

}  // namespace unmix
