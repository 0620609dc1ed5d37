// Between the peaks of EICs and smooth elution profiles.

#ifndef UNMIX_CORE_DECONVOLUTION_PROFILES_H_
#define UNMIX_CORE_DECONVOLUTION_PROFILES_H_

#include <vector>

#include "core/deconvolution/fit/elution_profile.h"
#include "core/deconvolution/unmixed_compound.h"
#include "core/peaks/elution_peaks.h"

namespace unmix {

// The shape of a peak of `series`, with a height of about 1.
ElutionProfile FitProfile(const ElutionPeak& peak, const EicSeries& series);

// The shape that `compound` has, with its apex at 0 seconds and of height 1.
ElutionProfile ShapeOf(const UnmixedCompound& compound);

// At the scans where it is above its foot, or at every few of them, as shares
// of `top`.
std::vector<ProfilePoint> SampleProfile(const ElutionProfile& profile,
                                        double top, const ScanSeries& scans);

}  // namespace unmix

#endif  // UNMIX_CORE_DECONVOLUTION_PROFILES_H_
