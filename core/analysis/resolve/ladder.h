// Finds the retention markers in a run of n-alkanes or of saturated fatty acid
// methyl esters (FAMEs).

#ifndef UNMIX_CORE_ANALYSIS_RESOLVE_LADDER_H_
#define UNMIX_CORE_ANALYSIS_RESOLVE_LADDER_H_

#include <span>
#include <vector>

#include "absl/status/statusor.h"
#include "core/annotation/compound.h"
#include "core/annotation/retention_index.h"
#include "core/base/context.h"
#include "core/peaks/raw_signal.h"
#include "core/run/run.h"

namespace unmix {

struct Ladder {
  // At least three, in order of time.
  std::vector<RetentionMarker> markers;
  Chromatogram chromatogram;
};

// A marker is known by its fragments, and numbered by its molecular ion or else
// by counting on from its neighbours. Errors do not name the run.
absl::StatusOr<Ladder> FindLadder(const Run& run, Context& context);

// The same among the compounds of a run, which are in order of time. There may
// be fewer than three.
std::vector<RetentionMarker> MarkersAmong(std::span<const Compound> compounds);

}  // namespace unmix

#endif  // UNMIX_CORE_ANALYSIS_RESOLVE_LADDER_H_
