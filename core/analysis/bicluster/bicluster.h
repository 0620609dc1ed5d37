// core/analysis/bicluster: finds sets of features that are raised together in
// sets of samples, after Gu and Veselkov. A table of samples comes in, and each
// bicluster's members and a heat map go out. bicluster.cc takes out the
// background, factorizes, and compares with a truth if there is one.
// membership.h puts a threshold on each component's scores, and tries how
// stable that is. heat_map.h orders the rows and columns for the plot.
// bicluster_exports.h writes the files.

#ifndef UNMIX_CORE_ANALYSIS_BICLUSTER_BICLUSTER_H_
#define UNMIX_CORE_ANALYSIS_BICLUSTER_BICLUSTER_H_

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "core/analysis/bicluster/heat_map.h"
#include "core/analysis/factorize/factorize.h"
#include "core/base/context.h"
#include "core/base/labels.h"
#include "core/base/table.h"
#include "core/nmf/rank_choice.h"
#include "core/nmf/solvers/options.h"
#include "core/stats/thresholds.h"

namespace unmix {

enum class BiclusterMethod { kNmf, kSparseNmf, kPca };

enum class BiclustersBy { kStability, kCrossValidation };

// The mean Jaccard index from which Hennig (2007) calls a cluster stable.
inline constexpr double kStableBicluster = 0.75;
// The parts of the matrix that it is measured on. The mean over the biclusters
// is then known to about 0.02.
inline constexpr int kStabilityDraws = 12;

struct BiclusterOptions {
  // If absent, chosen by `rank_by`. Gu and Veselkov go by bi-cross-validation,
  // which also bounds the other.
  std::optional<int> rank;
  BiclustersBy rank_by = BiclustersBy::kStability;
  int max_rank = kDefaultMaxRank;
  BiclusterMethod method = BiclusterMethod::kNmf;
  Threshold threshold = Threshold::kOtsu;
  uint64_t seed = 0;
};

// The samples or the features of a bicluster.
struct Membership {
  double threshold = 0;
  // The rows or columns that score above it, the highest first.
  std::vector<size_t> members;
};

struct FoundBicluster {
  Membership samples;
  Membership features;
  // See StabilityOfBiclusters(). Absent with PCA.
  std::optional<double> stability = std::nullopt;
};

struct BiclusterResult {
  // Component k is bicluster k.
  FactorTables factors;
  std::vector<FoundBicluster> biclusters;
  HeatMap heat_map;
  // The level that the factors come on top of; 0 with PCA.
  double background = 0;
  double relative_error = 0;
  double solve_seconds = 0;
  std::vector<RankChoice::Point> rank_curve;
  std::vector<RankChoice::Point> stability_curve;
  // With a truth.
  std::optional<double> recovery;
  std::optional<double> relevance;
  // With the rank filled in.
  BiclusterOptions options;
  std::vector<std::string> warnings;
};

absl::Status Validate(const BiclusterOptions& options);

// The mean over `of` of the best Jaccard index with any of `among` (Prelic et
// al., 2006). With `with_features`, the geometric mean of that for samples and
// features.
double MatchScore(const std::vector<BiclusterMembers>& of,
                  const std::vector<BiclusterMembers>& among,
                  bool with_features);

// `matrix` has a sample in each row, and no cell that is negative or infinite.
// Its last `qcs` rows are only projected. `truth` may be empty, and plays no
// part in the search. Errors do not name the matrix.
absl::StatusOr<BiclusterResult> Bicluster(
    Table matrix, size_t qcs, const std::vector<BiclusterMembers>& truth,
    const BiclusterOptions& options, Context& context);

}  // namespace unmix

#endif  // UNMIX_CORE_ANALYSIS_BICLUSTER_BICLUSTER_H_
