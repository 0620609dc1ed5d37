#include "core/analysis/classify/cluster_choice.h"

#include <algorithm>
#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "core/base/status_macros.h"

namespace unmix {
namespace {

// The index of the most clusters that are about as stable as any. Those that an
// even cloud would give too count only if there are no others.
size_t MostStableOf(const std::vector<ClusterCount>& curve) {
  // What the draws leave uncertain.
  constexpr double kSlack = 0.02;
  const auto merit = [](const ClusterCount& one) {
    return one.stability + (one.is_beyond_chance ? 2 : 0);
  };
  const double best = merit(std::ranges::max(curve, {}, merit));
  size_t chosen = curve.size() - 1;
  while (merit(curve[chosen]) < best - kSlack) --chosen;
  return chosen;
}

void WarnOfWeakClusters(const ClusterCount& chosen,
                        std::vector<std::string>& warnings) {
  // Under it, about one sample in ten changes its cluster from draw to draw.
  constexpr double kMinStability = 0.8;
  if (!chosen.is_beyond_chance) {
    warnings.push_back(
        absl::StrCat("The samples form no clusters: the ", chosen.clusters,
                     " are no tighter than the parts of an even cloud. Look at "
                     "the amounts instead, or try "
                     "--normalization and --scaling."));
  } else if (chosen.stability < kMinStability) {
    warnings.push_back(
        absl::StrFormat("The %d clusters are not stable: parts of the samples "
                        "give others, with an agreement "
                        "of only %.2f. Try --normalization and --scaling.",
                        chosen.clusters, chosen.stability));
  }
}

}  // namespace

absl::StatusOr<Clustering> ChooseClusters(const arma::mat& points,
                                          Distance distance,
                                          ClassifyResult& result,
                                          Context& context) {
  ClassifyOptions& options = result.options;
  const bool by_stability = options.clusters_by == ClustersBy::kStability;
  // A cluster of one sample says nothing of stability.
  const int most = by_stability
                       ? std::max(2, static_cast<int>(points.n_rows) / 2)
                       : static_cast<int>(points.n_rows) - 1;
  const int first = options.clusters.value_or(2);
  const int last =
      options.clusters.value_or(std::min(options.max_clusters, most));
  std::vector<Clustering> clusterings;
  std::vector<ClusterCount> curve;
  for (int count = first; count <= last; ++count) {
    UNMIX_RETURN_IF_ERROR(
        context.Report({"clustering", (count - first) / (last - first + 1.0)}));
    UNMIX_ASSIGN_OR_RETURN(
        clusterings.emplace_back(),
        KMeans(points, distance, count, options.kmeans_starts, options.seed,
               context));
    ClusterCount& point = curve.emplace_back(
        ClusterCount{count, clusterings.back().MeanSilhouette()});
    UNMIX_ASSIGN_OR_RETURN(
        point.stability,
        StabilityOf(points, distance, clusterings.back().clusters, options.seed,
                    context));
    UNMIX_ASSIGN_OR_RETURN(
        point.is_beyond_chance,
        ClustersBeyondChance(points, distance, count, options.seed, context));
  }
  const size_t chosen = by_stability
                            ? MostStableOf(curve)
                            : std::ranges::max_element(
                                  curve, {}, &ClusterCount::mean_silhouette) -
                                  curve.begin();
  if (!options.clusters) result.cluster_curve = curve;
  options.clusters = curve[chosen].clusters =
      std::ranges::max(clusterings[chosen].clusters) + 1;
  result.stability = curve[chosen].stability;
  if (options.clusters < first) {
    result.warnings.push_back(
        absl::StrCat("The samples are so alike that there are only ",
                     *options.clusters, " clusters."));
  } else {
    WarnOfWeakClusters(curve[chosen], result.warnings);
  }
  return std::move(clusterings[chosen]);
}

}  // namespace unmix
