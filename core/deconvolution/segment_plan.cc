#include "core/deconvolution/segment_plan.h"

#include <algorithm>

namespace unmix {

std::vector<SegmentPlan> PlanSegments(std::span<const ElutionPeak> peaks,
                                      double fwhm_seconds) {
  // The span of a segment's own apexes. A longer one takes more memory, and a
  // shorter one spends more of its time on the margins.
  constexpr double kMiddleWidths = 20;
  // On each side, room for the flanks of its own peaks and for some baseline.
  constexpr double kMarginWidths = 3;
  // A neighbour is fitted too if it reaches into the segment. Peaks tail, so
  // they reach farther after their apex than before.
  constexpr double kFrontWidths = 1.5;
  constexpr double kTailWidths = 2;
  // A peak up to this many usual widths counts as usual; the margins hold it.
  constexpr double kOrdinaryWidths = 1.5;
  // The most that a broader one counts for, in usual widths. Only a credible
  // peak is worth a long segment.
  constexpr int kMaxCredibleWidths = 20;
  constexpr int kMaxDoubtfulWidths = 2;
  const auto apex_of = [&](size_t i) { return peaks[i].apex_seconds; };
  const auto reach_of = [&](size_t i, double widths) {
    return widths *
           std::clamp(
               peaks[i].fwhm_seconds / kOrdinaryWidths, fwhm_seconds,
               (peaks[i].credible() ? kMaxCredibleWidths : kMaxDoubtfulWidths) *
                   fwhm_seconds);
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
    farthest = std::max(farthest, reach_of(i, kTailWidths));
  const auto middle_before = [&](size_t i) {
    return (apex_of(i - 1) + apex_of(i)) / 2;
  };
  for (SegmentPlan& plan : plans) {
    plan.own_from_seconds =
        plan.first == 0
            ? plan.from_seconds
            : std::max(plan.from_seconds, middle_before(plan.first));
    plan.own_to_seconds =
        plan.end == peaks.size()
            ? plan.to_seconds
            : std::min(plan.to_seconds, middle_before(plan.end));
    size_t i = plan.first;
    while (i > 0 && apex_of(i - 1) + farthest > plan.from_seconds) --i;
    for (; i < peaks.size() && apex_of(i) - farthest < plan.to_seconds; ++i) {
      if ((i < plan.first || i >= plan.end) &&
          apex_of(i) + reach_of(i, kTailWidths) > plan.from_seconds &&
          apex_of(i) - reach_of(i, kFrontWidths) < plan.to_seconds)
        plan.members.push_back(i);
    }
  }
  return plans;
}

}  // namespace unmix
