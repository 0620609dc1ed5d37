// Factors that several runs share. In run r, component k contributes
// amount_kr * profile_kr(time) * height to a channel, where the height is the
// same in every run, and the profile nearly the component's shape.

#ifndef UNMIX_CORE_STUDY_SHARED_FACTORS_H_
#define UNMIX_CORE_STUDY_SHARED_FACTORS_H_

#include <vector>

#include "core/deconvolution/fit/blocks.h"
#include "core/deconvolution/fit/elution_profile.h"

namespace unmix {

struct SharedShape {
  // Its apex is at 0 seconds, and has the height 1.
  ElutionProfile profile;
  double fwhm_seconds = 0;
};

struct SharedChannel {
  std::vector<Candidate> candidates;
  // One for each candidate.
  std::vector<double> heights;
};

struct SharedFactors {
  // By component.
  std::vector<SharedShape> shapes;
  // By block, then by channel. The first block is MS1.
  std::vector<std::vector<SharedChannel>> channels;
  // The usual width of a peak at half height.
  double fwhm_seconds = 0;
};

}  // namespace unmix

#endif  // UNMIX_CORE_STUDY_SHARED_FACTORS_H_
