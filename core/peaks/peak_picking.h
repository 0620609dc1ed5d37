// core/peaks: peak picking, with no setting needed. MS1 scans or a table come
// in, and chromatographic peaks with their quality go out.
//
// This file leads. The clear peaks (instrument/) tell the mass scatter and the
// usual width. With those, the EICs are built and their noise is read (eics/).
// elution_peaks.h and shoulders.h split each EIC into peaks, and peak_quality.h
// scores them. If self_check.h finds many clear peaks missed, it is done again
// with what those tell.
//
// picked_acquisition.h adds the MS2 side. survey.h prepares a run or a table
// for resolve, and mass_grid.h makes a matrix of that. raw_signal.h reads the
// raw data back for the report.

#ifndef UNMIX_CORE_PEAKS_PEAK_PICKING_H_
#define UNMIX_CORE_PEAKS_PEAK_PICKING_H_

#include <span>
#include <vector>

#include "absl/status/statusor.h"
#include "core/base/context.h"
#include "core/peaks/elution_peaks.h"
#include "core/peaks/instrument/clear_peaks.h"
#include "core/peaks/instrument/peak_options.h"

namespace unmix {

// What scans show before anything is assumed about them.
struct InitialEstimates {
  double floor = 0;
  std::vector<ClearPeak> clear_peaks;
  MassResolution resolution = MassResolution::kAccurate;
};

// Of `options`, only the mass resolution counts. Fails only if cancelled.
absl::StatusOr<InitialEstimates> MakeInitialEstimates(
    const ScanSeries& scans, const PeakOptions& options,
    const Context& context);

struct PickedPeaks {
  EicSeries ms1;
  // In order of m/z.
  std::vector<ElutionPeak> ms1_peaks;
  InitialEstimates initial_estimates;
  // The usual width of a peak at half height, over the whole run.
  double fwhm_seconds = 0;

  // Sets the options that were left to the data. The tolerance stays absent at
  // unit resolution, where it is not in ppm.
  void FillIn(PeakOptions& options) const;
};

// What is wanted beyond the peaks that stand by themselves.
struct WantedIons {
  // An ion gets an EIC if it reaches so many times the floor.
  double over_floor = kMinHeightOverFloor;
  // Ascending. Ions so near one of these may have weaker peaks.
  std::span<const double> mz = {};
  double reach_da = 0;
};

// Fails only if cancelled.
absl::StatusOr<PickedPeaks> PickPeaks(ScanSeries scans,
                                      InitialEstimates initial,
                                      const PeakOptions& options,
                                      const WantedIons& wanted,
                                      const Context& context);

}  // namespace unmix

#endif  // UNMIX_CORE_PEAKS_PEAK_PICKING_H_
