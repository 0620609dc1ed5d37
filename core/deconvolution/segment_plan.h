// Cuts a run into overlapping segments, each small enough to factorize.

#ifndef UNMIX_CORE_DECONVOLUTION_SEGMENT_PLAN_H_
#define UNMIX_CORE_DECONVOLUTION_SEGMENT_PLAN_H_

#include <cstddef>
#include <span>
#include <vector>

#include "core/peaks/elution_peaks.h"

namespace unmix {

// A segment owns the peaks [first, end): their results are taken from it. It
// also fits their neighbours.
struct SegmentPlan {
  size_t first = 0;
  size_t end = 0;
  double from_seconds = 0;
  double to_seconds = 0;
  // The indices of all its peaks, its own first.
  std::vector<size_t> members;
  // What has no peak is the segment's between these times, and a neighbour's
  // outside them.
  double own_from_seconds = 0;
  double own_to_seconds = 0;
};

// `peaks` are in order of time, one for each component. `fwhm_seconds` is the
// usual width.
std::vector<SegmentPlan> PlanSegments(std::span<const ElutionPeak> peaks,
                                      double fwhm_seconds);

}  // namespace unmix

#endif  // UNMIX_CORE_DECONVOLUTION_SEGMENT_PLAN_H_
