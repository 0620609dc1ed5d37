#ifndef UNMIX_CORE_ANALYSIS_STUDY_STUDY_RESULT_H_
#define UNMIX_CORE_ANALYSIS_STUDY_STUDY_RESULT_H_

#include <cstdint>
#include <variant>
#include <vector>

#include "core/analysis/identify/identify.h"
#include "core/analysis/resolve/resolve.h"
#include "core/study/area_table.h"
#include "core/study/run_report.h"

namespace unmix {

struct StudyResult {
  // What one run would give. Times are those of the first run that was read,
  // counts of scans and EICs are sums, the estimates are the reference's, and
  // the chromatograms the highest of all runs at each moment.
  std::variant<IdentifyResult, ResolveResult> analysis;
  // With a row for each of its compounds, in their order.
  AreaTable areas;
  // One for each run.
  std::vector<RunReport> runs;
  // The times that their drifts are given at.
  std::vector<double> drift_at_seconds;
  int reference_run = 0;
  int64_t rare_features = 0;
  // The compounds under StudyOptions::min_detected_share.
  int64_t seldom_detected = 0;
};

}  // namespace unmix

#endif  // UNMIX_CORE_ANALYSIS_STUDY_STUDY_RESULT_H_
