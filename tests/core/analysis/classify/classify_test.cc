#include "core/analysis/classify/classify.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <random>
#include <string>
#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "core/simulate/studies.h"
#include "tests/core/support.h"

namespace unmix::test {
namespace {

class DoseStudy : public ::testing::Test {
 protected:
  DoseStudy() {
    options_.restarts = 4;
    for (double& value : study_.matrix.values) value = std::max(value, 0.0);
    for (const DosedSample& sample : study_.samples)
      sheet_.by_sample[sample.name] = {sample.effect > 0.5 ? "ill" : "well",
                                       absl::StrCat(sample.dose),
                                       absl::StrCat(sample.hours)};
  }

  absl::StatusOr<ClassifyResult> Classified(
      Context&& context = Context()) const {
    return Classify({"m", study_.matrix}, sheet_, options_, context);
  }

  NmrStudy study_ = SimulateNmrStudy(kUsualNmrNoise, 1);
  SampleSheet sheet_ = {"sheet", {}};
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
  EXPECT_EQ(result.options.clusters,
            std::ranges::max(result.silhouette_curve, {},
                             &std::pair<int, double>::second)
                .first);
  EXPECT_EQ(result.two_sd_shares.size(), *result.options.rank);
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

TEST_F(DoseStudy, TheSheetIsJoinedByName) {
  options_.rank = 3;
  sheet_.by_sample.erase(study_.samples[1].name);
  const ClassifyResult result = Value(Classified());
  EXPECT_FALSE(result.samples[1].labels);
  EXPECT_EQ(result.samples[2].labels.value().time, "24");
  EXPECT_THAT(result.warnings,
              testing::Contains(testing::HasSubstr(study_.samples[1].name)));
  sheet_.by_sample = {{"outsider", {"x", "", ""}}};
  EXPECT_THAT(Classified(), Fails("UNSUITABLE_DATA", "outsider"));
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

}  // namespace
}  // namespace unmix::test
