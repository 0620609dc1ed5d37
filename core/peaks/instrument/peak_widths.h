// The usual width of a chromatographic peak at half height (FWHM).

#ifndef UNMIX_CORE_PEAKS_INSTRUMENT_PEAK_WIDTHS_H_
#define UNMIX_CORE_PEAKS_INSTRUMENT_PEAK_WIDTHS_H_

#include <span>
#include <vector>

#include "core/peaks/instrument/clear_peaks.h"
#include "core/peaks/instrument/peak_summary.h"

namespace unmix {

struct PeakWidths {
  // Of the whole run.
  double usual_seconds = 0;
  // In order of time. Not empty.
  std::vector<WidthAt> along_run;

  static PeakWidths AllAlong(double seconds) {
    return {seconds, {{0, seconds}}};
  }
};

// The usual width at half height. Peaks that elute together count as one, so a
// compound of many ions, or a spike in them all, does not decide it. Without
// any peak, it is the five scans that methods usually aim for.
PeakWidths EstimateWidths(std::span<const ClearPeak> peaks,
                          double cycle_seconds);

}  // namespace unmix

#endif  // UNMIX_CORE_PEAKS_INSTRUMENT_PEAK_WIDTHS_H_
