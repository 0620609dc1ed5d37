// Features made up for the tests of alignment and correspondence.

#ifndef UNMIX_TESTS_CORE_STUDY_FEATURES_H_
#define UNMIX_TESTS_CORE_STUDY_FEATURES_H_

#include "core/study/correspondence/run_alignment.h"

namespace unmix::test {

inline constexpr FeatureScales kScales = {.tolerance = {.ppm = 5, .da = 0},
                                          .fwhm_seconds = 4};

// The only ion of the compound `index`.
inline Feature LoneFeature(int index, double mz, double seconds,
                           double height) {
  return {.compound = index,
          .main = index,
          .mz = mz,
          .seconds = seconds,
          .fwhm_seconds = kScales.fwhm_seconds,
          .height = height,
          .signal_to_noise = 100,
          .quality = 0.9,
          .ions = {{static_cast<float>(mz), static_cast<float>(height)}}};
}

}  // namespace unmix::test

#endif  // UNMIX_TESTS_CORE_STUDY_FEATURES_H_
