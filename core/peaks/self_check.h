// Holds a result against the raw data. Tall peaks that it does not explain mean
// that an estimate was wrong.

#ifndef UNMIX_CORE_PEAKS_SELF_CHECK_H_
#define UNMIX_CORE_PEAKS_SELF_CHECK_H_

#include <string>
#include <vector>

#include "core/peaks/peak_picking.h"

namespace unmix {

struct FoundIon {
  double mz = 0;
  double apex_seconds = 0;
};

struct SelfCheck {
  int tall_peaks = 0;
  // Those that nothing explains, by falling height.
  std::vector<ClearPeak> missed;
  // Their share of the height of all.
  double missed_height = 0;

  // What is explained, by number or by height, whichever is less.
  double share() const;
  bool is_low() const;
};

// The tall peaks are the tallest of the clear ones, which no estimate or option
// has any part in.
SelfCheck CheckAgainstTallPeaks(const InitialEstimates& initial,
                                std::vector<FoundIon> found,
                                const MassTolerance& tolerance);

// Some instruments smooth their signal in time, and so make a peak of every
// stray ion. That shows in the lower half of the peaks, which no counting of
// ions would leave so smooth. Returns the median height then, and otherwise 0.
double HeightOfSmoothedNoise(const PickedPeaks& picked);

// Names the tallest that were missed, and the option that may bring them in.
// `check` has some.
std::string DescribeMissedPeaks(const SelfCheck& check,
                                const PickedPeaks& picked);

}  // namespace unmix

#endif  // UNMIX_CORE_PEAKS_SELF_CHECK_H_
