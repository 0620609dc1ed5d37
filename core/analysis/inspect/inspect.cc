#include "core/analysis/inspect/inspect.h"

#include <algorithm>

#include "core/base/status_macros.h"
#include "core/io/runs/run_reader.h"

namespace unmix {

absl::StatusOr<RunSummary> InspectRun(const InputFile& file, Context& context) {
  RunSummary summary;
  const auto add = [&](const Scan& scan) {
    ++(scan.ms_level == 1 ? summary.ms1_scans : summary.ms2_scans);
    for (const Peak& peak : scan.peaks)
      summary.total_intensity += peak.intensity;
    summary.last_seconds = std::max(summary.last_seconds, scan.seconds);
  };
  UNMIX_ASSIGN_OR_RETURN(summary.warnings, ReadScans(file, context, add));
  return summary;
}

}  // namespace unmix
