// How many clusters the samples fall into.

#ifndef UNMIX_CORE_ANALYSIS_CLASSIFY_CLUSTER_CHOICE_H_
#define UNMIX_CORE_ANALYSIS_CLASSIFY_CLUSTER_CHOICE_H_

#include <armadillo>

#include "absl/status/statusor.h"
#include "core/analysis/classify/classify.h"
#include "core/stats/clustering.h"

namespace unmix {

// Clusters the rows of `points`. Sets the result's number of clusters, its
// curve and its stability, and warns if the clusters are not to be trusted.
absl::StatusOr<Clustering> ChooseClusters(const arma::mat& points,
                                          Distance distance,
                                          ClassifyResult& result,
                                          Context& context);

}  // namespace unmix

#endif  // UNMIX_CORE_ANALYSIS_CLASSIFY_CLUSTER_CHOICE_H_
