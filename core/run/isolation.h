// What the MS2 scans of a run isolated.

#ifndef UNMIX_CORE_RUN_ISOLATION_H_
#define UNMIX_CORE_RUN_ISOLATION_H_

#include <span>
#include <vector>

#include "absl/status/status.h"
#include "core/run/acquisition.h"

namespace unmix {

// Fills in the scheme and the MS2 side of `acquisition`, whose MS1 side is
// set. `scans` are in order of time. A scan's place in the cycle decides its
// window only if there is a `table` and the scan names no precursor.
absl::Status SortMs2Scans(std::span<const StoredScan* const> scans,
                          std::span<const IsolationWindow> table,
                          Acquisition& acquisition);

// The same for all-ion scans that state nothing, given for each energy.
void AddAllIonScans(std::span<const std::vector<const StoredScan*>> by_energy,
                    Acquisition& acquisition);

}  // namespace unmix

#endif  // UNMIX_CORE_RUN_ISOLATION_H_
