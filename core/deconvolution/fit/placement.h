// In a study, a compound's shape in a run is known before the fit. Only its
// amount is fitted and, if the run does not show it by itself, its time.

#ifndef UNMIX_CORE_DECONVOLUTION_FIT_PLACEMENT_H_
#define UNMIX_CORE_DECONVOLUTION_FIT_PLACEMENT_H_

#include <vector>

#include "core/deconvolution/fit/elution_profile.h"

namespace unmix {

// Where a shape has its apex, and by what it is scaled.
struct Placement {
  double seconds = 0;
  double amount = 0;
};

// What is known beforehand of a component in a run.
struct ExpectedPeak {
  // Its apex is at 0 seconds, and has the height 1.
  ElutionProfile shape;
  // The amount is above zero if the run by itself shows the component. If not,
  // only the first block can give it one, since a fragment is too often a
  // neighbour's.
  Placement start = {};
  // How far its apex may lie from there, as a standard deviation. At zero it
  // stays.
  double sigma_seconds = 0;
  // If not, the run has no scan of it, and its amount stays zero.
  bool recorded = true;

  ElutionProfile ProfileAt(const Placement& placement) const;
};

// Climbs from `seconds` to the place where the shape best fits `samples`.
Placement Place(const ExpectedPeak& expected, double seconds,
                const std::vector<ProfileSample>& samples);

}  // namespace unmix

#endif  // UNMIX_CORE_DECONVOLUTION_FIT_PLACEMENT_H_
