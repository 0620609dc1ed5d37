// core/peaks/instrument: learns from a run what xcms or mzmine would ask the
// user for. Scans come in, and the mass tolerance, resolution, peak width and
// ionization go out.
//
// Most centroids of a real run are noise. So this file first finds the
// unmistakable peaks, at any width and without knowing how masses scatter.
// mass_scatter.h, peak_widths.h and ionization.h estimate from those, and the
// result is checked against them. ms2_estimates.h reads the fragment scans.
// peak_options.h overrides the estimates, and peak_summary.h reports them.

#ifndef UNMIX_CORE_PEAKS_INSTRUMENT_CLEAR_PEAKS_H_
#define UNMIX_CORE_PEAKS_INSTRUMENT_CLEAR_PEAKS_H_

#include <span>
#include <vector>

#include "absl/status/statusor.h"
#include "core/base/context.h"
#include "core/peaks/eics/eics.h"
#include "core/run/scan_series.h"

namespace unmix {

// A smooth chromatographic peak, far above its surroundings.
struct ClearPeak {
  double mz = 0;
  double apex_seconds = 0;
  // Where it passes half its height.
  double rise_seconds = 0;
  double fall_seconds = 0;
  double fwhm_seconds = 0;
  // Above its baseline.
  double height = 0;
  // Of consecutive scans, from foot to foot.
  std::vector<Centroid> points;
};

// At most a few hundred, by falling height. Weaker centroids than `floor` are
// not recorded. Fails only if cancelled.
absl::StatusOr<std::vector<ClearPeak>> FindClearPeaks(const ScanSeries& scans,
                                                      double floor,
                                                      const Context& context);

// The same for EICs that are given whole, as a table's columns are.
std::vector<ClearPeak> FindClearPeaks(std::span<const Eic> eics,
                                      std::span<const double> seconds,
                                      double floor);

}  // namespace unmix

#endif  // UNMIX_CORE_PEAKS_INSTRUMENT_CLEAR_PEAKS_H_
