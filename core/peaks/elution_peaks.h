#ifndef UNMIX_CORE_PEAKS_ELUTION_PEAKS_H_
#define UNMIX_CORE_PEAKS_ELUTION_PEAKS_H_

#include <vector>

#include "absl/functional/function_ref.h"
#include "core/nmf/noise_model.h"
#include "core/peaks/traces.h"

namespace unmix {

// The least that a peak's top must be, and that of one which the user asks for.
inline constexpr double kMinHeightOverFloor = 5;
inline constexpr double kMinWantedHeightOverFloor = 2;

// A series with its traces and its noise.
struct TracedSeries {
  ScanSeries scans;
  std::vector<Trace> traces;
  NoiseModel noise;
};

// A chromatographic peak of one trace.
struct ElutionPeak {
  // The index of the trace in its series.
  int trace = 0;
  double mz = 0;
  // The scans [first_scan, end_scan) reach from valley to valley.
  int first_scan = 0;
  int end_scan = 0;
  double apex_seconds = 0;
  double fwhm_seconds = 0;
  // Above the baseline.
  double height = 0;
  double baseline = 0;
};

// The usual width at half height of the clearest peaks. Without one, the five
// scans that methods usually aim for.
double EstimatePeakWidth(const TracedSeries& series);

// The peaks that stand out from both the noise and their trace's background, in
// order of m/z. One that the start or end of the run cuts off counts too.
// `fwhm_seconds` is the usual width. The traces for which `is_wanted` holds of
// their m/z may have weaker peaks.
std::vector<ElutionPeak> FindElutionPeaks(
    const TracedSeries& series, double fwhm_seconds,
    absl::FunctionRef<bool(double)> is_wanted = [](double) { return false; });

}  // namespace unmix

#endif  // UNMIX_CORE_PEAKS_ELUTION_PEAKS_H_
