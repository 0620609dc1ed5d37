#include "core/analysis/classify/classify.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <optional>
#include <random>
#include <string>
#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "core/analysis/factorize/component_peaks.h"
#include "core/analysis/factorize/study_matrix.h"
#include "core/simulate/studies.h"
#include "tests/core/matrices.h"
#include "tests/core/support.h"

namespace unmix::test {
namespace {

class DoseStudy : public ::testing::Test {
 protected:
  DoseStudy() {
    options_.restarts = 4;
    for (double& value : study_.matrix.values) value = std::max(value, 0.0);
    for (const DosedSample& sample : study_.samples)
      labels_.emplace_back(SampleLabels{sample.effect > 0.5 ? "ill" : "well",
                                        absl::StrCat(sample.dose),
                                        absl::StrCat(sample.hours)});
  }

  absl::StatusOr<ClassifyResult> Classified(
      Context&& context = Context()) const {
    return Classify({"m", study_.matrix}, labels_, /*qcs=*/0, options_,
                    context);
  }

  NmrStudy study_ = SimulateNmrStudy(kUsualNmrNoise, 1);
  std::vector<std::optional<SampleLabels>> labels_;
  ClassifyOptions options_;
};

TEST_F(DoseStudy, TreatedSamplesLeaveTheControlsAndReturnAsTheyRecover) {
  const ClassifyResult result = Value(Classified());
  const int healthy = result.samples[0].cluster;
  int recovered = 0;
  for (size_t i = 0; i < study_.samples.size(); ++i) {
    const DosedSample& sample = study_.samples[i];
    if (sample.effect > 0.1 && sample.effect < 0.75) continue;
    EXPECT_EQ(result.samples[i].cluster == healthy, sample.effect <= 0.1)
        << sample.name;
    recovered += static_cast<int>(sample.dose > 0 && sample.hours > 100 &&
                                  result.samples[i].cluster == healthy);
  }
  EXPECT_EQ(recovered, 12);
  EXPECT_GT(result.mean_silhouette, 0.6);
  EXPECT_GT(result.stability, 0.9);
  EXPECT_EQ(result.two_sd_shares.size(), *result.options.rank);
}

TEST_F(DoseStudy, ThePapersChoicesRemain) {
  options_.plain_fit = true;
  options_.cluster_on = ClusterOn::kAmounts;
  options_.clusters_by = ClustersBy::kSilhouette;
  const ClassifyResult result = Value(Classified());
  EXPECT_EQ(
      result.options.clusters,
      std::ranges::max(result.cluster_curve, {}, &ClusterCount::mean_silhouette)
          .clusters);
  EXPECT_GT(result.mean_silhouette, 0.6);
}

TEST_F(DoseStudy, TheScreeGivesTheRankAndTheSheetGivesGroups) {
  options_.variance_share = 0.999;
  const ClassifyResult result = Value(Classified());
  EXPECT_EQ(result.options.rank, 4);
  std::vector<std::string> times;
  for (const SampleGroup& group : result.groups) {
    if (group.labels.dose != "0") continue;
    times.push_back(group.labels.time);
    EXPECT_EQ(group.samples, group.labels.time.empty() ? 27 : 3);
  }
  EXPECT_THAT(times, testing::ElementsAre("", "0", "8", "24", "32", "48", "56",
                                          "96", "120", "150"));
}

TEST_F(DoseStudy, AtRankTwoSharesStandInForTheCorrelation) {
  options_.rank = 2;
  options_.clusters = 2;
  options_.cluster_on = ClusterOn::kAmounts;
  const ClassifyResult result = Value(Classified());
  EXPECT_FALSE(result.by_correlation);
  EXPECT_THAT(
      result.warnings,
      testing::Contains(testing::HasSubstr("every correlation is 1 or -1")));
  EXPECT_GT(result.class_agreement, 0.9);
}

TEST_F(DoseStudy, SamplesThatDoNotDifferAreCalledSo) {
  options_.restarts = 1;
  Table& matrix = study_.matrix;
  const std::vector<double> first(matrix.row(0).begin(), matrix.row(0).end());
  for (size_t i = 0; i < matrix.rows(); ++i)
    std::ranges::copy(first, matrix.row(i).begin());
  EXPECT_THAT(Classified(),
              Fails("UNSUITABLE_DATA", "all its samples are the same"));
  std::mt19937 random(1);
  for (double& value : matrix.values)
    value += std::uniform_real_distribution(0.0, 0.01)(random);
  EXPECT_THAT(Value(Classified()).warnings,
              testing::Contains(testing::HasSubstr("no more than noise")));
}

TEST_F(DoseStudy, ThreadsAndMissingCellsChangeNoCluster) {
  options_.rank = 3;
  options_.clusters = 2;
  const ClassifyResult plain = Value(Classified());
  const ClassifyResult threaded = Value(Classified(TwoThreads()));
  EXPECT_EQ(threaded.patterns.mean->amounts.values,
            plain.patterns.mean->amounts.values);
  EXPECT_EQ(threaded.mean_silhouette, plain.mean_silhouette);
  for (size_t i = 0; i < study_.matrix.values.size(); i += 53)
    study_.matrix.values[i] = std::nan("");
  options_.restarts = 1;
  EXPECT_NEAR(Value(Classified()).class_agreement.value(),
              plain.class_agreement.value(), 0.05);
}

// 48 samples of four spectra. `apart` is how far each is drawn to one of them.
Table Donors(double apart) {
  arma::mat amounts = 1 + 0.15 * Normal(arma::size(48, 4), 1);
  for (arma::uword i = 0; i < 48; ++i) amounts(i, i % 4) += apart;
  const arma::mat x =
      arma::abs(
          WithNoise(amounts * Mixtures(4, 90, 4, 2).spectra.t(), 0.005, 0, 3))
          .t();
  return {NumberedNames("s", 48), NumberedNames("f", 90), {x.begin(), x.end()}};
}

ClassifyResult ClassifyQuickly(Table matrix, size_t qcs = 0) {
  ClassifyOptions options;
  options.restarts = 2;
  Context context;
  return Value(Classify({"m", std::move(matrix)}, {}, qcs, options, context));
}

TEST(Classify, StabilityFindsTheGroupsAndAnEvenCloudHasNone) {
  const ClassifyResult grouped = ClassifyQuickly(Donors(1.5));
  EXPECT_EQ(grouped.options.clusters, 4);
  for (size_t i = 4; i < 48; ++i)
    EXPECT_EQ(grouped.samples[i].cluster, grouped.samples[i % 4].cluster);
  const auto says_none =
      testing::Contains(testing::HasSubstr("form no clusters"));
  EXPECT_THAT(grouped.warnings, testing::Not(says_none));
  EXPECT_THAT(ClassifyQuickly(Donors(0)).warnings, says_none);
}

TEST(Classify, BlanksAndWhatTheyHoldStayOutAndQcsAreOnlyProjected) {
  Table matrix = Donors(1.5);
  std::vector<StudySample> samples(48);
  samples[0].type = SampleType::kBlank;
  samples[1].type = SampleType::kQc;
  std::ranges::fill(matrix.row(0), 0);
  matrix.row(0)[7] = 1e3;
  std::ranges::copy(matrix.row(2), matrix.row(1).begin());
  std::vector<std::string> warnings;
  ASSERT_EQ(SetAsideBlanksAndQcs(matrix, samples, warnings), 1);
  EXPECT_THAT(matrix.column_names,
              testing::AllOf(testing::SizeIs(89),
                             testing::Not(testing::Contains("f8"))));
  EXPECT_THAT(warnings,
              testing::ElementsAre(testing::HasSubstr("such as \"s2\""),
                                   testing::HasSubstr("Blanks")));
  const ClassifyResult result = ClassifyQuickly(matrix, 1);
  EXPECT_EQ(result.samples.back().cluster, kNoCluster);
  const Table& amounts = result.patterns.factors.amounts;
  ASSERT_EQ(amounts.rows(), 47);
  EXPECT_EQ(amounts.row_names.back(), "s2");
  EXPECT_THAT(amounts.row(46),
              testing::Pointwise(
                  testing::DoubleNear(0.03 * std::ranges::max(amounts.row(0))),
                  amounts.row(0)));
}

TEST(ComponentPeaks, AreTheMaximaOfACurveAndTheStrongestOfFeatures) {
  FactorTables factors = {.amounts = {{"s"}, {"c"}, {1}},
                          .spectra = {{"c"}, {}, {}}};
  for (int x = 0; x < 200; ++x) {
    factors.spectra.column_names.push_back(absl::StrCat(x));
    factors.spectra.values.push_back(
        std::exp(-std::pow((x - 50) / 4.0, 2)) +
        0.3 * std::exp(-std::pow((x - 120) / 4.0, 2)));
  }
  std::vector<ComponentPeak> peaks = PeaksOf(factors).at(0);
  ASSERT_EQ(peaks.size(), 2);
  EXPECT_EQ(peaks[1].column, 120);
  EXPECT_NEAR(peaks[1].height, 0.3, 1e-6);
  factors.spectra.column_names = NumberedNames("feature ", 200);
  peaks = PeaksOf(factors).at(0);
  EXPECT_THAT(peaks.at(1).column, testing::AnyOf(49, 51));
}

}  // namespace
}  // namespace unmix::test
