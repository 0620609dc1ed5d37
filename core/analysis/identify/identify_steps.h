// The steps of Identify(), which a study takes apart.

#ifndef UNMIX_CORE_ANALYSIS_IDENTIFY_IDENTIFY_STEPS_H_
#define UNMIX_CORE_ANALYSIS_IDENTIFY_IDENTIFY_STEPS_H_

#include <span>
#include <vector>

#include "core/analysis/identify/identify.h"
#include "core/analysis/identify/naming.h"

namespace unmix {

// One of each for every polarity, that with more MS2 scans first. They point
// into the run.
struct UnmixedRun {
  std::vector<PickedAcquisition> picked;
  std::vector<UnmixedAcquisition> unmixed;
};

// A result that has only its options.
IdentifyResult StartIdentifying(const IdentifyOptions& options);

// Fills in the counts, the warnings, and what the options leave to the data.
// For `keep_shares`, see UnmixedCompound.
absl::StatusOr<UnmixedRun> UnmixRun(const Run& run, bool keep_shares,
                                    Context& context, IdentifyResult& result);

// Sorts and counts the named compounds, and keeps those of the targets.
void FinishIdentifying(std::span<const Library* const> libraries,
                       IdentifyResult& result);

}  // namespace unmix

#endif  // UNMIX_CORE_ANALYSIS_IDENTIFY_IDENTIFY_STEPS_H_
