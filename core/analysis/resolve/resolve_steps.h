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

// Sorts the named compounds, does what FinishResolvedNames() does, and scores
// them against the known ones.
absl::Status FinishResolving(std::span<const Library* const> libraries,
                             Context& context, ResolveResult& result);

// Adds the standards and the formulas, counts the names and warns if there are
// none. Fails only if cancelled.
absl::Status FinishResolvedNames(std::span<const Library* const> libraries,
                                 Context& context, ResolveResult& result);

}  // namespace unmix

#endif  // UNMIX_CORE_ANALYSIS_RESOLVE_RESOLVE_STEPS_H_
