// Places a moment between two scans, for interpolating what they recorded.

#ifndef UNMIX_CORE_RUN_BETWEEN_SCANS_H_
#define UNMIX_CORE_RUN_BETWEEN_SCANS_H_

#include <algorithm>

#include "core/run/scan_series.h"

namespace unmix {

struct BetweenScans {
  // The later of the two.
  int after = 0;
  // Its weight, from 0 to 1.
  double share = 0;
};

// `scans` has at least two. Beyond its ends, the nearest has all the weight.
inline BetweenScans ScansAround(const ScanSeries& scans, double seconds) {
  const int after = std::clamp(scans.ScansBetween(seconds, seconds).first, 1,
                               scans.size() - 1);
  const double start = scans.seconds[after - 1];
  const double span = scans.seconds[after] - start;
  return {after, span > 0 ? std::clamp((seconds - start) / span, 0.0, 1.0) : 0};
}

}  // namespace unmix

#endif  // UNMIX_CORE_RUN_BETWEEN_SCANS_H_
