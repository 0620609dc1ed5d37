// From EICs to chromatographic peaks. Each is found at its own width, and
// judged against the baseline and the noise of its own EIC.

#ifndef UNMIX_CORE_PEAKS_ELUTION_PEAKS_H_
#define UNMIX_CORE_PEAKS_ELUTION_PEAKS_H_

#include <vector>

#include "absl/functional/function_ref.h"
#include "absl/status/statusor.h"
#include "core/base/context.h"
#include "core/peaks/eics/eics.h"
#include "core/peaks/instrument/peak_summary.h"
#include "core/peaks/instrument/scan_skew.h"
#include "core/peaks/instrument/scanned_masses.h"
#include "core/stats/noise_model.h"

namespace unmix {

// The least that a peak's top must be, and that of one which the user asks for.
// At five times the floor, a peak is recorded over one and a half widths; at
// twice, only down to half its height.
inline constexpr double kMinHeightOverFloor = 5;
inline constexpr double kMinWantedHeightOverFloor = 2;

// From this quality on, a peak is more likely a compound than not.
inline constexpr double kCredibleQuality = 0.5;

// A series with its EICs, and what is known of the instrument.
struct EicSeries {
  ScanSeries scans;
  std::vector<Eic> eics;
  NoiseModel noise;
  MassTolerance tolerance = {};
  // The usual width of a peak along the run, in order of time. Not empty.
  std::vector<WidthAt> widths = {};
  // These two are known only for electron impact.
  ScanSkew skew = {};
  ScannedMasses scanned = {};

  double UsualWidthAt(double seconds) const;
};

// A chromatographic peak of one EIC.
struct ElutionPeak {
  // The index of the EIC in its series.
  int eic = 0;
  double mz = 0;
  // The scans [first_scan, end_scan) reach from valley to valley.
  int first_scan = 0;
  int end_scan = 0;
  double apex_seconds = 0;
  double fwhm_seconds = 0;
  // Above the baseline.
  double height = 0;
  double baseline = 0;
  // See JudgePeaks().
  double signal_to_noise = 0;
  double quality = 0;

  bool credible() const { return quality >= kCredibleQuality; }
};

// The credible and the doubtful peaks, in order of m/z; not what is plainly
// background. One that the start or end of the run cuts off counts too. The
// EICs for which `is_wanted` holds of their m/z may have weaker peaks. Fails
// only if cancelled.
absl::StatusOr<std::vector<ElutionPeak>> FindElutionPeaks(
    const EicSeries& series, const Context& context,
    absl::FunctionRef<bool(double)> is_wanted = [](double) { return false; });

}  // namespace unmix

#endif  // UNMIX_CORE_PEAKS_ELUTION_PEAKS_H_
