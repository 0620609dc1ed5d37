// The steps of Resolve() that a study needs too.

#ifndef UNMIX_CORE_ANALYSIS_RESOLVE_RESOLVE_STEPS_H_
#define UNMIX_CORE_ANALYSIS_RESOLVE_RESOLVE_STEPS_H_

#include <span>
#include <vector>

#include "core/analysis/resolve/resolve.h"
#include "core/peaks/mass_grid.h"

namespace unmix {

// Adds to the counts and the warnings, and fills in what the options leave to
// the data. Returns the survey's masses.
absl::StatusOr<std::vector<GridMass>> SummarizeSurvey(const Survey& survey,
                                                      ResolveResult& result);

// For the next acquisition of a run. It is of the same instrument as those
// before, but has its own noise.
SurveyOptions OptionsForNext(const ResolveOptions& given,
                             const ResolveResult& so_far);

// Sorts and counts the named compounds, and scores them against the known ones.
void FinishResolving(std::span<const Library* const> libraries,
                     ResolveResult& result);

}  // namespace unmix

#endif  // UNMIX_CORE_ANALYSIS_RESOLVE_RESOLVE_STEPS_H_
