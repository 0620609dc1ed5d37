#include "core/deconvolution/segment_plan.h"

#include <algorithm>

namespace unmix {

std::vector<SegmentPlan> PlanSegments(std::span<const ElutionPeak> peaks,
                                      double fwhm_seconds) {
  // In usual peak widths.
  constexpr double kMiddleWidths = 20;
  constexpr double kMarginWidths = 3;
  const auto apex_of = [&](size_t i) { return peaks[i].apex_seconds; };
  // Only a credible peak is worth a long segment.
  const auto reach_of = [&](size_t i, double widths) {
    return widths * std::clamp(peaks[i].fwhm_seconds / 1.5, fwhm_seconds,
                               (peaks[i].credible() ? 20 : 2) * fwhm_seconds);
  };
  std::vector<SegmentPlan> plans;
  for (size_t i = 0; i < peaks.size(); ++i) {
    if (plans.empty() ||
        apex_of(i) > apex_of(plans.back().first) + kMiddleWidths * fwhm_seconds)
      plans.push_back({i, i, apex_of(i), apex_of(i), {}});
    SegmentPlan& plan = plans.back();
    plan.end = i + 1;
    plan.members.push_back(i);
    plan.from_seconds =
        std::min(plan.from_seconds, apex_of(i) - reach_of(i, kMarginWidths));
    plan.to_seconds =
        std::max(plan.to_seconds, apex_of(i) + reach_of(i, kMarginWidths));
  }
  double farthest = 0;
  for (size_t i = 0; i < peaks.size(); ++i)
    farthest = std::max(farthest, reach_of(i, 2));
  for (SegmentPlan& plan : plans) {
    size_t i = plan.first;
    while (i > 0 && apex_of(i - 1) + farthest > plan.from_seconds) --i;
    for (; i < peaks.size() && apex_of(i) - farthest < plan.to_seconds; ++i) {
      if ((i < plan.first || i >= plan.end) &&
          apex_of(i) + reach_of(i, 2) > plan.from_seconds &&
          apex_of(i) - reach_of(i, 1.5) < plan.to_seconds)
        plan.members.push_back(i);
    }
  }
  return plans;
}

}  // namespace unmix
