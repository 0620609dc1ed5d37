// Tells chromatographic peaks from what only looks like one for a moment:
// constant ions that flicker or dip, chemical noise, ripples and spikes.

#ifndef UNMIX_CORE_PEAKS_PEAK_QUALITY_H_
#define UNMIX_CORE_PEAKS_PEAK_QUALITY_H_

#include <vector>

#include "absl/status/status.h"
#include "core/base/context.h"
#include "core/peaks/elution_peaks.h"

namespace unmix {

// Sets each peak's signal_to_noise and quality. `peaks` are in order of m/z.
// Fails only if cancelled.
//
// The signal is how far the peak rises over the usual level of its m/z, and the
// noise how far that m/z rises elsewhere, other compounds' peaks aside. The
// quality, from 0 to 1, grows with their ratio. It falls for a peak that is
// ragged, does not come down, or is far narrower or wider than the usual one.
absl::Status JudgePeaks(const EicSeries& series, const Context& context,
                        std::vector<ElutionPeak>& peaks);

}  // namespace unmix

#endif  // UNMIX_CORE_PEAKS_PEAK_QUALITY_H_
