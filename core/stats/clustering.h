// k-means, and the measures of how good a clustering is and how well two agree.

#ifndef UNMIX_CORE_STATS_CLUSTERING_H_
#define UNMIX_CORE_STATS_CLUSTERING_H_

#include <armadillo>
#include <cstdint>
#include <span>
#include <vector>

#include "absl/status/statusor.h"
#include "core/base/context.h"

namespace unmix {

enum class Distance { kCorrelation, kEuclidean };

struct Clustering {
  // For each point, from 0 by falling size of the clusters.
  std::vector<int> clusters;
  // Rousseeuw's; 0 for a point that is alone.
  std::vector<double> silhouettes;

  double MeanSilhouette() const;
};

// The best of so many random starts of k-means on the rows of `points`. There
// are fewer than `count` clusters only if there are fewer distinct points.
// Fails only if cancelled.
absl::StatusOr<Clustering> KMeans(const arma::mat& points, Distance distance,
                                  int count, int starts, uint64_t seed,
                                  Context& context);

// How well `clusters` of `points` recur when only a part of the points is
// clustered: the mean adjusted Rand index. Fails only if cancelled.
absl::StatusOr<double> StabilityOf(const arma::mat& points, Distance distance,
                                   std::span<const int> clusters, uint64_t seed,
                                   Context& context);

// Whether the points fall into `count` clusters more tightly than an even cloud
// of the same extent does. k-means cuts any cloud into parts, and a long one
// always at the same places. Fails only if cancelled.
absl::StatusOr<bool> ClustersBeyondChance(const arma::mat& points,
                                          Distance distance, int count,
                                          uint64_t seed, Context& context);

// Of two partitions of the same points: 1 if they are the same, about 0 by
// chance.
double AdjustedRandIndex(std::span<const int> a, std::span<const int> b);

}  // namespace unmix

#endif  // UNMIX_CORE_STATS_CLUSTERING_H_
