// core/analysis/classify: clusters samples by their spectral patterns, after Du
// et al., "Recovery of metabolomic spectral sources using non-negative matrix
// factorization". A table of samples comes in, with an optional sample sheet,
// and the patterns and each sample's cluster go out. classify.cc takes the rank
// from the scree, factorizes with restarts, and runs k-means on the fit and,
// for comparison, on the PCA scores. cluster_choice.h finds their number.
// sample_groups.h sums up by class, dose and time. classify_exports.h writes
// the files.

#ifndef UNMIX_CORE_ANALYSIS_CLASSIFY_CLASSIFY_H_
#define UNMIX_CORE_ANALYSIS_CLASSIFY_CLASSIFY_H_

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "core/analysis/classify/sample_groups.h"
#include "core/analysis/factorize/factorize.h"
#include "core/base/context.h"
#include "core/base/labels.h"
#include "core/nmf/solvers/options.h"

namespace unmix {

// What the distance between two samples is taken of.
enum class ClusterOn { kSpectra, kAmounts };
enum class ClustersBy { kStability, kSilhouette };

struct ClassifyOptions {
  // If absent, the fewest principal components that hold `variance_share`, but
  // none that is noise; at least 2.
  std::optional<int> rank;
  double variance_share = kDefaultVarianceShare;
  // Du et al. take 100. A fifth of the time still tells the spread to about a
  // sixth of itself.
  int restarts = 20;
  // Du et al. take the plain fit, cluster its amounts, and go by the
  // silhouette.
  bool plain_fit = false;
  ClusterOn cluster_on = ClusterOn::kSpectra;
  ClustersBy clusters_by = ClustersBy::kStability;
  // If absent, chosen up to `max_clusters`. Few studies have more groups than
  // ten.
  std::optional<int> clusters;
  int max_clusters = 10;
  // As in Du et al.
  int kmeans_starts = 100;
  uint64_t seed = 0;
};

struct ClusterCount {
  int clusters = 0;
  double mean_silhouette = 0;
  // See core/stats/clustering.h.
  double stability = 0;
  bool is_beyond_chance = false;
};

struct ClassifyResult {
  FactorizeResult patterns;
  std::vector<double> scree;
  // For each pattern, |2 standard deviations| / |mean| of its spectrum.
  std::vector<double> two_sd_shares;
  // In the order of the matrix.
  std::vector<ClusteredSample> samples;
  // False where the rank is too low for that, and distances are Euclidean.
  bool by_correlation = true;
  double mean_silhouette = 0;
  double pca_mean_silhouette = 0;
  double stability = 0;
  // Empty unless the number of clusters was chosen.
  std::vector<ClusterCount> cluster_curve;
  // Adjusted Rand indices.
  double pca_agreement = 0;
  std::optional<double> class_agreement;
  std::optional<double> pca_class_agreement;
  std::vector<SampleGroup> groups;
  // With the choices filled in.
  ClassifyOptions options;
  std::vector<std::string> warnings;
};

absl::Status Validate(const ClassifyOptions& options);

// `matrix` has a sample in each row, and no cell that is negative or infinite.
// `labels` is empty, or has one for each row. The last `qcs` rows are only
// projected.
absl::StatusOr<ClassifyResult> Classify(
    NamedTable matrix, std::vector<std::optional<SampleLabels>> labels,
    size_t qcs, const ClassifyOptions& options, Context& context);

}  // namespace unmix

#endif  // UNMIX_CORE_ANALYSIS_CLASSIFY_CLASSIFY_H_
