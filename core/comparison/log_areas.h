#ifndef UNMIX_CORE_COMPARISON_LOG_AREAS_H_
#define UNMIX_CORE_COMPARISON_LOG_AREAS_H_

#include <algorithm>
#include <cmath>
#include <limits>
#include <span>

#include "core/stats/significance.h"

namespace unmix {

// An absent cell counts as its row's least area over this, as in MetaboAnalyst.
inline constexpr double kLeastOverAbsent = 5;

// The logarithms to base 2 of a row's areas. NaN where none was measured.
//
// An absent cell is only known to lie under the row's least area. It stands for
// any logarithm from there to twice as far down as its substitute, and has the
// variance of that range. So a class in which the compound is absent throughout
// does not pass for one without any scatter.
inline Observations LogAreasOf(std::span<const double> areas) {
  double least = std::numeric_limits<double>::max();
  for (const double area : areas)
    least = area > 0 ? std::min(least, area) : least;
  const double step = std::log2(kLeastOverAbsent);
  Observations logs;
  for (const double area : areas)
    logs.push_back(area == 0
                       ? Observation{std::log2(least) - step, step * step / 3}
                       : Observation{std::log2(area)});
  return logs;
}

}  // namespace unmix

#endif  // UNMIX_CORE_COMPARISON_LOG_AREAS_H_
