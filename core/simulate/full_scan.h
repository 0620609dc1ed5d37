// Simulated runs without MS2 scans. A planted compound's peaks are its MS1
// ions, and the library holds the planted compounds only.

#ifndef UNMIX_CORE_SIMULATE_FULL_SCAN_H_
#define UNMIX_CORE_SIMULATE_FULL_SCAN_H_

#include "absl/status/statusor.h"
#include "core/base/context.h"
#include "core/simulate/swath.h"

namespace unmix {

// Electrospray at high resolution: the MS1 side of SimulateSwath().
absl::StatusOr<SwathSimulation> SimulateLcMs(const SwathOptions& options,
                                             Context& context);

// Electron impact at unit resolution, where compounds share many ions.
absl::StatusOr<SwathSimulation> SimulateGcMs(const SwathOptions& options,
                                             Context& context);

}  // namespace unmix

#endif  // UNMIX_CORE_SIMULATE_FULL_SCAN_H_
