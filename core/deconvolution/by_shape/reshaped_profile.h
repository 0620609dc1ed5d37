// Profiles that are made from fitted ones.

#ifndef UNMIX_CORE_DECONVOLUTION_BY_SHAPE_RESHAPED_PROFILE_H_
#define UNMIX_CORE_DECONVOLUTION_BY_SHAPE_RESHAPED_PROFILE_H_

#include "core/deconvolution/fit/elution_profile.h"

namespace unmix {

// The profile of `host` with `piece` in it, at `share` of the host's height.
ElutionProfile JoinedProfile(const ElutionProfile& host,
                             const ElutionProfile& piece, double share);

// The profile with a flat top at `level`, which is under its own.
ElutionProfile CappedProfile(const ElutionProfile& profile, double level);

}  // namespace unmix

#endif  // UNMIX_CORE_DECONVOLUTION_BY_SHAPE_RESHAPED_PROFILE_H_
