#include "core/analysis/last_names.h"

#include <algorithm>
#include <iterator>
#include <utility>

#include "core/annotation/formulas/compound_formulas.h"
#include "core/annotation/standards/standards.h"
#include "core/annotation/target.h"
#include "core/base/errors.h"
#include "core/base/status_macros.h"
#include "core/peaks/elution_peaks.h"
#include "core/peaks/instrument/mass_scatter.h"

namespace unmix {

absl::Status ValidateLastNameOptions(const LastNameOptions& options) {
  return CheckOptionRange("standard_rt_tolerance_seconds",
                          options.standard_rt_tolerance_seconds, 0.1, 100'000);
}

absl::StatusOr<std::vector<std::string>> FinishNames(
    std::span<const Library* const> libraries, const NamingSetting& setting,
    Context& context, LastNameOptions& options, std::span<Compound> compounds,
    std::vector<std::string>& warnings) {
  // Peaks of gas chromatography are narrow, and keep their times well.
  constexpr double kGcWidths = 2;
  const PeakOptions& peaks = setting.peaks;
  const double width = peaks.peak_width_seconds.value_or(1);
  const bool is_nominal = peaks.mass_resolution == MassResolution::kUnit;
  StandardTolerances tolerances = setting.tolerances;
  if (is_nominal)
    tolerances.mass.da = std::max(tolerances.mass.da, kUnitTolerance.da);
  tolerances.seconds = options.standard_rt_tolerance_seconds.value_or(
      setting.rt_tolerance_seconds > 0 ? *setting.rt_tolerance_seconds
      : tolerances.electron_impact     ? kGcWidths * width
                                       : DefaultRtToleranceSeconds(width));
  if (options.standards != nullptr)
    options.standard_rt_tolerance_seconds = tolerances.seconds;
  StandardsReport report =
      NameStandards(options.standards.get(), libraries, tolerances, compounds);
  std::ranges::move(report.warnings, std::back_inserter(warnings));
  if (!options.skip_formulas && !is_nominal && !tolerances.electron_impact) {
    UNMIX_RETURN_IF_ERROR(PredictFormulas(
        libraries, kMinHeightOverFloor * peaks.noise_level.value_or(0), context,
        compounds));
  }
  return std::move(report.missing);
}

}  // namespace unmix
