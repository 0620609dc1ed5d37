#ifndef UNMIX_CORE_ANALYSIS_STUDY_STUDY_RESULT_H_
#define UNMIX_CORE_ANALYSIS_STUDY_STUDY_RESULT_H_

#include <cstdint>
#include <string>
#include <variant>
#include <vector>

#include "core/analysis/identify/identify.h"
#include "core/analysis/resolve/resolve.h"

namespace unmix {

// Why a run does not fit the others.
enum class Misfit { kFewSharedCompounds, kScatteredTimes, kLargeDrift };

// See StudyRun in the API.
struct RunReport {
  // Empty unless it was left out.
  std::string error;
  std::optional<Misfit> misfit;
  int landmarks = 0;
  double shared = 0;
  double scatter_seconds = 0;
  double mass_offset_ppm = 0;
  // Its times less the first run's, at StudyResult::drift_at_seconds.
  std::vector<double> drift_seconds;
  // The number of compounds, by Presence.
  std::array<int64_t, 4> presences = {};
};

struct StudyResult {
  // What one run would give. Times are those of the first run that was read,
  // counts of scans and EICs are sums, the estimates are the reference's, and
  // the chromatograms the highest of all runs at each moment.
  std::variant<IdentifyResult, ResolveResult> analysis;
  // One for each run.
  std::vector<RunReport> runs;
  std::vector<double> drift_at_seconds;
  int reference_run = 0;
  int64_t rare_features = 0;
};

}  // namespace unmix

#endif  // UNMIX_CORE_ANALYSIS_STUDY_STUDY_RESULT_H_
