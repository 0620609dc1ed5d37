#include "core/study/correspondence/time_warp.h"

#include <algorithm>
#include <cmath>
#include <cstddef>

namespace unmix {
namespace {

double MapTime(double seconds, const std::vector<double>& from,
               const std::vector<double>& to) {
  if (from.empty()) return seconds;
  const size_t next = std::ranges::upper_bound(from, seconds) - from.begin();
  if (next == 0) return seconds + (to.front() - from.front());
  if (next == from.size()) return seconds + (to.back() - from.back());
  return std::lerp(to[next - 1], to[next],
                   (seconds - from[next - 1]) / (from[next] - from[next - 1]));
}

}  // namespace

double TimeWarp::ToReference(double run_seconds) const {
  return MapTime(run_seconds, run_knots, reference_knots);
}

double TimeWarp::FromReference(double reference_seconds) const {
  return MapTime(reference_seconds, reference_knots, run_knots);
}

}  // namespace unmix
