// The MS2 scans of data-dependent acquisition (DDA), and which ion each is of.

#ifndef UNMIX_CORE_RUN_DEPENDENT_SCAN_H_
#define UNMIX_CORE_RUN_DEPENDENT_SCAN_H_

#include <optional>

#include "core/run/scan_series.h"

namespace unmix {

// An MS2 scan of one precursor that the instrument chose.
struct DependentScan {
  // The ion that was selected: as recorded or, if MS1 shows none there, the one
  // that MS1 shows next to it.
  double precursor_mz = 0;
  double seconds = 0;
  Centroids centroids;
  // The ion that made up most of what the window let in, or 0.
  double dominant_mz = 0;
  // If the file states it.
  std::optional<IsolationWindow> window = std::nullopt;
};

// Looks up in `ms1`, which is not empty, what the scan's window held. The scan
// has a time and a precursor.
DependentScan DescribeDependentScan(const StoredScan& scan,
                                    std::optional<IsolationWindow> window,
                                    const ScanSeries& ms1);

}  // namespace unmix

#endif  // UNMIX_CORE_RUN_DEPENDENT_SCAN_H_
