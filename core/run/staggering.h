#ifndef UNMIX_CORE_RUN_STAGGERING_H_
#define UNMIX_CORE_RUN_STAGGERING_H_

#include <vector>

#include "core/run/scan_series.h"

namespace unmix {

// Where two windows share about half of their width, makes one series of the
// scans of both, for the precursors that they share. Those are then sampled
// twice as often, and told from the other precursors, which show in every
// second scan only. A window stays as it is for any part that it shares with
// none. Returns whether there was a pair.
bool PairStaggeredWindows(std::vector<ScanSeries>& series);

}  // namespace unmix

#endif  // UNMIX_CORE_RUN_STAGGERING_H_
