#include "core/analysis/bicluster/bicluster.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "core/simulate/studies.h"
#include "tests/core/matrices.h"
#include "tests/core/support.h"

namespace unmix::test {
namespace {

absl::StatusOr<BiclusterResult> BiclusterStudyOf(
    const BiclusterStudy& study, const BiclusterOptions& options = {}) {
  Context context;
  return Bicluster(study.matrix, /*qcs=*/0, study.truth, options, context);
}

TEST(Bicluster, FindsTheNumberAndTheOverlappingMembers) {
  for (const uint64_t seed : {1, 2, 3}) {
    const BiclusterResult result =
        Value(BiclusterStudyOf(SimulateBiclusters(kUsualBiclusterNoise, seed)));
    ASSERT_EQ(result.biclusters.size(), 3);
    EXPECT_GT(result.recovery, 0.95);
    EXPECT_GT(result.relevance, 0.95);
    std::vector<int> memberships(50);
    for (const FoundBicluster& found : result.biclusters) {
      for (const size_t i : found.samples.members) ++memberships[i];
    }
    EXPECT_EQ(std::ranges::count(memberships, 2), 5);
    EXPECT_EQ(std::ranges::count(memberships, 0), 13);
  }
}

TEST(Bicluster, SparseNmfFindsThemTooAndPcaMixesThem) {
  const BiclusterStudy study = SimulateBiclusters(kUsualBiclusterNoise, 1);
  BiclusterOptions options;
  options.rank = 3;
  options.method = BiclusterMethod::kSparseNmf;
  EXPECT_GT(Value(BiclusterStudyOf(study, options)).recovery, 0.9);
  options.method = BiclusterMethod::kPca;
  EXPECT_NEAR(Value(BiclusterStudyOf(study, options)).recovery.value(), 0.55,
              0.25);
  const BiclusterResult by_pca = Value(BiclusterStudyOf(study, options));
  for (const FoundBicluster& found : by_pca.biclusters)
    EXPECT_GE(std::min(found.samples.threshold, found.features.threshold), 0);
  options.rank = 51;
  EXPECT_THAT(BiclusterStudyOf(study, options),
              Fails("INVALID_OPTION", "at most 50"));
}

TEST(Bicluster, FaintVariationAddsNoBiclustersAndNoiseHasNoStableOne) {
  BiclusterStudy study = SimulateBiclusters(0.1 * kUsualBiclusterNoise, 1);
  std::vector<double>& cells = study.matrix.values;
  const double top = std::ranges::max(cells);
  // As from the spots of a plate: real, but no group of samples stands out.
  const arma::mat variation =
      arma::abs(Normal(arma::size(study.matrix.columns(), 12), 1)) *
      arma::abs(3 + Normal(arma::size(12, study.matrix.rows()), 2));
  for (size_t i = 0; i < cells.size(); ++i)
    cells[i] += 0.004 * top * variation[i];
  const BiclusterResult stable = Value(BiclusterStudyOf(study));
  EXPECT_LE(stable.biclusters.size(), 4);
  EXPECT_GT(stable.recovery, 0.85);
  BiclusterOptions options;
  options.rank_by = BiclustersBy::kCrossValidation;
  EXPECT_GT(Value(BiclusterStudyOf(study, options)).biclusters.size(), 6);
  const arma::mat noise = 10 + Normal(arma::size(variation), 3);
  cells.assign(noise.begin(), noise.end());
  EXPECT_THAT(Value(BiclusterStudyOf(study)).warnings,
              testing::Contains(testing::HasSubstr("No bicluster is stable")));
}

TEST(Bicluster, RecoveryAndRelevanceAreThoseOfPrelic) {
  const std::vector<BiclusterMembers> truth = {{{"a", "b"}, {"x"}},
                                               {{"c"}, {"y"}}};
  const std::vector<BiclusterMembers> found = {{{"a"}, {"x"}}};
  EXPECT_DOUBLE_EQ(MatchScore(truth, found, false), 0.25);
  EXPECT_DOUBLE_EQ(MatchScore(found, truth, false), 0.5);
  EXPECT_DOUBLE_EQ(MatchScore(found, truth, true), std::sqrt(0.5));
}

TEST(Bicluster, ATruthOfOtherNamesIsRefused) {
  BiclusterStudy study = SimulateBiclusters(kUsualBiclusterNoise, 1);
  study.truth = {{{"outsider"}, {}}};
  EXPECT_THAT(BiclusterStudyOf(study), Fails("UNSUITABLE_DATA", "outsider"));
}

}  // namespace
}  // namespace unmix::test
