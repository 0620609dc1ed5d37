// What a run is guessed to be can fail in a blank or a weak run, so the runs of
// a study share one guess.

#ifndef UNMIX_CORE_ANALYSIS_STUDY_SHARED_DECISION_H_
#define UNMIX_CORE_ANALYSIS_STUDY_SHARED_DECISION_H_

#include <span>
#include <string>
#include <vector>

#include "core/analysis/study/study_method.h"

namespace unmix {

struct SharedDecision {
  RunKind kind;
  // The runs that were taken for another kind, and are to be read again.
  std::vector<int> dissenting;
};

// Each of the runs that could be read votes with its clear peaks.
SharedDecision DecideForAll(std::span<const RunRecord> records);

// The warning for a run that is read again as `kind`.
std::string DescribeDissent(const RunKind& own, const RunKind& kind);

}  // namespace unmix

#endif  // UNMIX_CORE_ANALYSIS_STUDY_SHARED_DECISION_H_
