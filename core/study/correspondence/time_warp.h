// The correction of one run's retention times.

#ifndef UNMIX_CORE_STUDY_CORRESPONDENCE_TIME_WARP_H_
#define UNMIX_CORE_STUDY_CORRESPONDENCE_TIME_WARP_H_

#include <vector>

#include "core/study/storage/archive.h"

namespace unmix {

// A map between the times of a run and those of its reference. It is straight
// between its knots, and only shifts beyond them. Without knots, the times are
// the same.
struct TimeWarp {
  double ToReference(double run_seconds) const;
  double FromReference(double reference_seconds) const;

  // Both ascend.
  std::vector<double> run_knots;
  std::vector<double> reference_knots;

  UNMIX_ARCHIVED(run_knots, reference_knots)
};

}  // namespace unmix

#endif  // UNMIX_CORE_STUDY_CORRESPONDENCE_TIME_WARP_H_
