// The unmistakable peaks of a run, found at any width and without knowing how
// its masses scatter. Most centroids of a real run are noise, so these are what
// the instrument is learnt from, and what the result is checked against.

#ifndef UNMIX_CORE_PEAKS_INSTRUMENT_CLEAR_PEAKS_H_
#define UNMIX_CORE_PEAKS_INSTRUMENT_CLEAR_PEAKS_H_

#include <span>
#include <vector>

#include "absl/status/statusor.h"
#include "core/base/context.h"
#include "core/peaks/eics/eics.h"
#include "core/run/scan_series.h"

namespace unmix {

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
