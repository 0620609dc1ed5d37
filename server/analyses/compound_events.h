#ifndef UNMIX_SERVER_ANALYSES_COMPOUND_EVENTS_H_
#define UNMIX_SERVER_ANALYSES_COMPOUND_EVENTS_H_

#include <span>
#include <string>
#include <vector>

#include "absl/status/status.h"
#include "core/analysis/resolve/resolve_options.h"
#include "core/io/exports/compound_result.h"
#include "server/analyses/adapter.h"

namespace unmix::server {

// What the exports of a resolve say of it besides its compounds and runs. It
// points into `options`.
CompoundResult ExportsOf(const ResolveOptions& options);

// What a study needs to compare its samples.
struct StudyComparison {
  const v1::ComparisonOptions& options;
  // See FeatureTable.
  std::string origin;
};

// Adds the exports of `compounds`, their events and their pictures, and empties
// them. `result` says all else of them but their runs' files, which are the
// first inputs of the summary.
absl::Status AddCompounds(std::span<Compound> compounds, CompoundResult result,
                          const StudyComparison& comparison,
                          Workspace& workspace);

void ListMissingStandards(const std::vector<std::string>& names,
                          v1::Summary& summary);

}  // namespace unmix::server

#endif  // UNMIX_SERVER_ANALYSES_COMPOUND_EVENTS_H_
