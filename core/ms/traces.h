#ifndef UNMIX_CORE_MS_TRACES_H_
#define UNMIX_CORE_MS_TRACES_H_

#include <vector>

#include "absl/status/statusor.h"
#include "core/base/context.h"
#include "core/ms/acquisition.h"

namespace unmix {

// One m/z followed through consecutive scans of a series.
struct Trace {
  // The mean, weighted by intensity.
  double mz = 0;
  int first_scan = 0;
  // One for each scan from `first_scan`. A gap has intensity zero.
  std::vector<Peak> points;

  int end_scan() const { return first_scan + static_cast<int>(points.size()); }

  Peak At(int scan) const {
    return scan >= first_scan && scan < end_scan() ? points[scan - first_scan]
                                                   : Peak();
  }
};

// Grows traces from the strongest centroids outwards, each centroid joining at
// most one. Centroids that never recur in the next scan are dropped as noise.
// The result is in order of m/z. Fails only if cancelled.
absl::StatusOr<std::vector<Trace>> BuildTraces(const ScanSeries& series,
                                               double tolerance_ppm,
                                               const Context& context);

}  // namespace unmix

#endif  // UNMIX_CORE_MS_TRACES_H_
