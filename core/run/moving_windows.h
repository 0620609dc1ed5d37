// Isolation windows that a method shifts as the gradient goes on.

#ifndef UNMIX_CORE_RUN_MOVING_WINDOWS_H_
#define UNMIX_CORE_RUN_MOVING_WINDOWS_H_

#include <cstddef>
#include <optional>
#include <span>
#include <vector>

#include "core/run/scan_series.h"

namespace unmix {

// An isolation window whose edges change along the run.
struct MovingWindow {
  // Indices of its scans, ascending.
  std::vector<size_t> scans;
  std::vector<WindowStep> steps;
};

// Follows each wide window from cycle to cycle, and returns those that move and
// last for a good part of the run. `scans` are MS2 scans in order of time, and
// `windows` has one for each.
std::vector<MovingWindow> FollowMovingWindows(
    std::span<const StoredScan* const> scans,
    std::span<const std::optional<IsolationWindow>> windows,
    const ScanSeries& ms1);

}  // namespace unmix

#endif  // UNMIX_CORE_RUN_MOVING_WINDOWS_H_
