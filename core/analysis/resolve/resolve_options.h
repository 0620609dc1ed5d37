// proto/unmix/v1/resolve.proto says what each option is for.

#ifndef UNMIX_CORE_ANALYSIS_RESOLVE_RESOLVE_OPTIONS_H_
#define UNMIX_CORE_ANALYSIS_RESOLVE_RESOLVE_OPTIONS_H_

#include <cstdint>
#include <optional>
#include <vector>

#include "absl/status/status.h"
#include "core/analysis/last_names.h"
#include "core/annotation/retention_index.h"
#include "core/annotation/target.h"
#include "core/nmf/solvers/options.h"
#include "core/peaks/survey_options.h"

namespace unmix {

enum class Grouping { kMass, kShape };

// An option that is absent takes a value that suits the data, or stays absent
// if it does not apply.
struct ResolveOptions : SurveyOptions, LastNameOptions {
  std::optional<int> rank;
  // With a rank only.
  std::optional<Solver> solver;
  std::optional<double> subsample_da;
  // Without one only.
  std::optional<Grouping> grouping;

  // Of a library's or a known ion. A compromise between the errors of a
  // calibrated time-of-flight instrument and admitting other formulas.
  double mass_tolerance_ppm = 10;
  std::optional<double> rt_tolerance_seconds;
  // In Kovats units. Laboratories' indices on one phase mostly differ by less.
  double retention_index_tolerance = 30;
  ColumnPhase column_phase = ColumnPhase::kSemiStandardNonpolar;
  // Higher than for MS2, since no precursor narrows the candidates.
  double min_score = 0.7;
  int max_candidates = 5;
  uint64_t seed = 0;
  // The ions of compounds that are known to be there. They play no part in the
  // search.
  std::vector<Target> known;
  // None, or at least two that ascend in both index and time.
  std::vector<RetentionMarker> retention_markers;
};

// The checks that need no data.
absl::Status Validate(const ResolveOptions& options);

}  // namespace unmix

#endif  // UNMIX_CORE_ANALYSIS_RESOLVE_RESOLVE_OPTIONS_H_
