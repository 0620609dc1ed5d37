#include "core/analysis/identify/identify_options.h"

#include "core/base/errors.h"
#include "core/base/status_macros.h"

namespace unmix {

// The ranges lie well beyond real use. They catch a wrong unit or a slip.
absl::Status Validate(const IdentifyOptions& options) {
  UNMIX_RETURN_IF_ERROR(ValidatePeakOptions(options));
  UNMIX_RETURN_IF_ERROR(ValidateLastNameOptions(options));
  UNMIX_RETURN_IF_ERROR(CheckOptionRange("ms1_tolerance_ppm",
                                         options.ms1_tolerance_ppm, 0.1, 2000));
  UNMIX_RETURN_IF_ERROR(CheckOptionRange("ms2_tolerance_ppm",
                                         options.ms2_tolerance_ppm, 0.1, 2000));
  UNMIX_RETURN_IF_ERROR(CheckOptionRange("peak_width_seconds",
                                         options.peak_width_seconds, 0.1, 600));
  UNMIX_RETURN_IF_ERROR(CheckOptionRange("precursor_tolerance_da",
                                         options.precursor_tolerance_da, 0, 2));
  UNMIX_RETURN_IF_ERROR(CheckOptionRange("fragment_tolerance_da",
                                         options.fragment_tolerance_da, 0, 1));
  UNMIX_RETURN_IF_ERROR(CheckOptionRange(
      "rt_tolerance_seconds", options.rt_tolerance_seconds, 0.1, 100'000));
  UNMIX_RETURN_IF_ERROR(CheckOptionRange("min_score", options.min_score, 0, 1));
  UNMIX_RETURN_IF_ERROR(
      CheckOptionRange("max_candidates", options.max_candidates, 1, 50));
  if (options.solver && options.method == IdentifyMethod::kDiaNmf)
    return OptionConflictError(
        "the method dia_nmf has its own solver. Leave out solver, or the "
        "method.");
  return CheckOptionRange("min_matched_peaks", options.min_matched_peaks, 1,
                          1000);
}

}  // namespace unmix
