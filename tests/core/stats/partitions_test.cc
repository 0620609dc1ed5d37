// Clusters, thresholds and principal components.

#include "core/nmf/algebra/pca.h"
#include "core/stats/clustering.h"
#include "core/stats/thresholds.h"
#include "tests/core/support.h"

namespace unmix::test {
namespace {

TEST(KMeans, CorrelationGoesByMakeUpAndEuclidBySize) {
  const arma::mat points = {
      {1, 2, 3}, {100, 210, 300}, {3, 2, 1}, {300, 190, 100}, {1.1, 2, 3}};
  Context context;
  EXPECT_THAT(
      Value(KMeans(points, Distance::kCorrelation, 2, 20, 0, context)).clusters,
      testing::ElementsAre(0, 0, 1, 1, 0));
  EXPECT_THAT(
      Value(KMeans(points, Distance::kEuclidean, 2, 20, 0, context)).clusters,
      testing::ElementsAre(0, 1, 0, 1, 0));
}

TEST(KMeans, SilhouettesAreRousseeuws) {
  Context context;
  EXPECT_THAT(
      Value(KMeans(arma::vec{0, 2, 10}, Distance::kEuclidean, 2, 5, 0, context))
          .silhouettes,
      testing::Pointwise(testing::DoubleNear(1e-12),
                         {1 - 2.0 / 10, 1 - 2.0 / 8, 0.0}));
}

TEST(AdjustedRandIndex, IgnoresTheNumberingAndCorrectsForChance) {
  using Labels = std::vector<int>;
  EXPECT_DOUBLE_EQ(AdjustedRandIndex(Labels{0, 0, 1, 1}, Labels{1, 1, 0, 0}),
                   1);
  EXPECT_DOUBLE_EQ(AdjustedRandIndex(Labels{0, 0, 1, 1}, Labels{0, 1, 0, 1}),
                   -0.5);
  EXPECT_NEAR(AdjustedRandIndex(Labels{0, 0, 1, 2}, Labels{0, 0, 1, 1}),
              4.0 / 7, 1e-12);
}

TEST(Thresholds, EachFallsBetweenTwoClasses) {
  std::vector<double> values;
  for (int i = 0; i < 30; ++i)
    values.insert(values.end(), {0.1 * i, 10 + 0.1 * i});
  for (const Threshold method :
       {Threshold::kOtsu, Threshold::kIterativeSelection,
        Threshold::kFuzzyCMeans, Threshold::kMaxEntropy}) {
    const double threshold = ChooseThreshold(values, method);
    EXPECT_GE(threshold, 2.9) << static_cast<int>(method);
    EXPECT_LT(threshold, 10) << static_cast<int>(method);
    EXPECT_GE(ChooseThreshold({2, 2, 2}, method), 2);
  }
}

TEST(Pca, SharesAreThoseOfTheCentredVariance) {
  Context context;
  const arma::mat x = arma::mat({{3, 0}, {-3, 0}, {0, 1}, {0, -1}}) + 100;
  const PrincipalComponents pca =
      Value(FindPrincipalComponents(x, 5, 0, context));
  EXPECT_NEAR(pca.shares.at(0), 0.9, 1e-5);
  EXPECT_LT(arma::abs(pca.factors.Product() + 100 - x).max(), 1e-4);
}

}  // namespace
}  // namespace unmix::test
