#ifndef UNMIX_CORE_PEAKS_EICS_WEAK_SCANS_H_
#define UNMIX_CORE_PEAKS_EICS_WEAK_SCANS_H_

#include "core/run/scan_series.h"

namespace unmix {

// Removes the scans, up to two in a row, in which all ions are far weaker than
// before and after, as when the spray falters. They say nothing of any
// compound, and would split its peak. Returns their number.
int DropWeakScans(ScanSeries& series);

}  // namespace unmix

#endif  // UNMIX_CORE_PEAKS_EICS_WEAK_SCANS_H_
