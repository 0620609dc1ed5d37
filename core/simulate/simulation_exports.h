// Simulations as files, each with its answers.

#ifndef UNMIX_CORE_SIMULATE_SIMULATION_EXPORTS_H_
#define UNMIX_CORE_SIMULATE_SIMULATION_EXPORTS_H_

#include <cstdint>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "core/base/context.h"
#include "core/io/exports/export_sink.h"
#include "core/simulate/studies.h"
#include "core/simulate/swath.h"

namespace unmix {

enum class SimulatedRun { kSwath, kLcMs, kGcMs };

// Simulates so many `runs` of one study, and holds one at a time. Returns the
// number of scans in the first.
absl::StatusOr<int64_t> ExportSimulatedRuns(SimulatedRun kind,
                                            const SwathOptions& options,
                                            int runs, Context& context,
                                            ExportSink& sink);

absl::Status ExportSimulatedStudy(const NmrStudy& study, ExportSink& sink);
absl::Status ExportSimulatedStudy(const BiclusterStudy& study,
                                  ExportSink& sink);

}  // namespace unmix

#endif  // UNMIX_CORE_SIMULATE_SIMULATION_EXPORTS_H_
