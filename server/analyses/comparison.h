// What a study and Compare have in common, once they have their table.

#ifndef UNMIX_SERVER_ANALYSES_COMPARISON_H_
#define UNMIX_SERVER_ANALYSES_COMPARISON_H_

#include "absl/status/statusor.h"
#include "core/comparison/comparison.h"
#include "server/analyses/adapter.h"

namespace unmix::server {

// Fails unless the options are valid.
absl::StatusOr<ComparisonOptions> ComparisonOptionsOf(
    const v1::ComparisonOptions& given);

// Adds its summary, warnings and exports, and leaves it among the pictures.
absl::Status AddComparison(FeatureTable table,
                           const v1::ComparisonOptions& given,
                           Workspace& workspace);

}  // namespace unmix::server

#endif  // UNMIX_SERVER_ANALYSES_COMPARISON_H_
