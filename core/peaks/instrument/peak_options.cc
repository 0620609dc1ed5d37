#include "core/peaks/instrument/peak_options.h"

#include "core/base/errors.h"
#include "core/base/status_macros.h"

namespace unmix {

absl::Status ValidatePeakOptions(const PeakOptions& options) {
  // Steadier than any ion source.
  constexpr double kMinRelativeNoise = 0.001;
  UNMIX_RETURN_IF_ERROR(CheckOptionRange("noise_level", options.noise_level,
                                         1 / kWidestIntensityScale,
                                         kWidestIntensityScale));
  UNMIX_RETURN_IF_ERROR(CheckOptionRange(
      "relative_noise", options.relative_noise, kMinRelativeNoise, 1));
  UNMIX_RETURN_IF_ERROR(CheckOptionRange(
      "detector_ceiling", options.detector_ceiling, 0, kWidestIntensityScale));
  UNMIX_RETURN_IF_ERROR(CheckOptionRange("min_height", options.min_height, 0,
                                         kWidestIntensityScale));
  return CheckOptionRange("min_quality", options.min_quality, 0, 1);
}

}  // namespace unmix
