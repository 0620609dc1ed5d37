#include "core/analysis/resolve/resolve_options.h"

#include <initializer_list>

#include "core/base/errors.h"
#include "core/base/status_macros.h"

namespace unmix {

absl::Status Validate(const ResolveOptions& options) {
  UNMIX_RETURN_IF_ERROR(ValidatePeakOptions(options));
  UNMIX_RETURN_IF_ERROR(ValidateLastNameOptions(options));
  // The ranges lie well beyond real use. They catch a wrong unit or a slip.
  struct Rule {
    const char* name;
    std::optional<double> value;
    double low;
    double high;
  };
  for (const Rule& rule : std::initializer_list<Rule>{
           {"rank", options.rank, 1, 1000},
           {"start_seconds", options.start_seconds, -1e9, 1e9},
           {"end_seconds", options.end_seconds,
            options.start_seconds.value_or(-1e9), 1e9},
           {"min_mz", options.min_mz, 0, 1e9},
           {"max_mz", options.max_mz, options.min_mz.value_or(0), 1e9},
           {"subsample_da", options.subsample_da, 0, 1000},
           {"ms1_tolerance_ppm", options.ms1_tolerance_ppm, 0.1, 1000},
           {"peak_width_seconds", options.peak_width_seconds, 0.001, 3600},
           {"mass_tolerance_ppm", options.mass_tolerance_ppm, 0.1, 1000},
           {"rt_tolerance_seconds", options.rt_tolerance_seconds, 0, 1e6},
           {"retention_index_tolerance", options.retention_index_tolerance, 0.1,
            1e4},
           {"skew_ms_per_da", options.skew_ms_per_da, -100, 100},
           {"min_score", options.min_score, 0, 1},
           {"max_candidates", options.max_candidates, 1, 100}}) {
    UNMIX_RETURN_IF_ERROR(
        CheckOptionRange(rule.name, rule.value, rule.low, rule.high));
  }
  if (!options.rank && (options.solver || options.subsample_da))
    return OptionConflictError(
        "solver and subsample_da apply only with a rank. Give one, or leave "
        "them out.");
  if (options.rank && options.grouping)
    return OptionConflictError(
        "grouping applies only without a rank. Leave out one of them.");
  return absl::OkStatus();
}

}  // namespace unmix
