#include "core/study/correspondence/correspondence.h"

#include <cmath>
#include <iterator>
#include <random>
#include <vector>

#include "core/study/correspondence/consensus.h"
#include "tests/core/study/features.h"
#include "tests/core/support.h"

namespace unmix::test {
namespace {

using ::testing::ElementsAre;

class TwelveRuns : public testing::Test {
 protected:
  static constexpr int kRuns = 12;

  Feature& Add(int run, double mz, double seconds, double height) {
    std::vector<Feature>& features = runs_[run].features;
    return features.emplace_back(
        LoneFeature(static_cast<int>(features.size()), mz, seconds, height));
  }

  Correspondence Find() const {
    const Context context;
    return Value(FindCorrespondence(runs_, kScales, context));
  }

  std::vector<size_t> GroupSizes() const {
    const Correspondence found = Find();
    std::vector<size_t> sizes;
    sizes.reserve(found.groups.size());
    for (const FeatureGroup& group : found.groups)
      sizes.push_back(group.members.size());
    return sizes;
  }

  // Of the compound that `mz` heads; 0 if it heads none.
  size_t IonsOf(double mz) const {
    for (const StudyCompound& compound : FindConsensus(Find()).compounds) {
      if (std::abs(compound.main_peak().mz - mz) < 0.01)
        return compound.species.size();
    }
    return 0;
  }

  // Compounds of other times, which show how amounts go together by chance.
  void AddBystanders() {
    for (int r = 0; r < kRuns; ++r) {
      for (int i = 0; i < 30; ++i)
        Add(r, 500.1 + 7.3 * i, 200 + 10 * i, Amount());
    }
  }

  double Amount() {
    return std::lognormal_distribution<double>(14, 0.7)(random_);
  }

  std::vector<AlignedFeatures> runs_ = std::vector<AlignedFeatures>(
      kRuns, {.features = {}, .scatter_seconds = 0.2, .floor = 1000});
  std::mt19937_64 random_{1};
};

TEST_F(TwelveRuns, AMassThatShiftsWithItsHeightIsOneFeature) {
  for (int r = 0; r < kRuns; ++r)
    Add(r, r < 3 ? 300.1055 : 300.1, 100, r < 3 ? 5e7 : 1e6);
  EXPECT_THAT(GroupSizes(), ElementsAre(12));
  EXPECT_NEAR(Find().groups[0].mz, 300.1, 1e-4);
}

TEST_F(TwelveRuns, TwoMassesOfLikeHeightStayTwo) {
  for (int r = 0; r < kRuns; ++r) Add(r, r < 6 ? 300.1055 : 300.1, 100, 1e6);
  EXPECT_THAT(GroupSizes(), ElementsAre(6, 6));
}

TEST_F(TwelveRuns, ACompoundMayDriftByItself) {
  for (int r = 0; r < kRuns; ++r) Add(r, 300.1, 100 + 1.5 * r, 1e6 - r);
  EXPECT_THAT(GroupSizes(), ElementsAre(12));
}

TEST_F(TwelveRuns, IsomersThatMeetInARunStayTwo) {
  for (int r = 0; r < kRuns; ++r) {
    if (r <= 6) Add(r, 300.1, 100, 2e6);
    if (r >= 6) Add(r, 300.1, 106, 1e6);
  }
  EXPECT_THAT(GroupSizes(), ElementsAre(7, 6));
}

TEST_F(TwelveRuns, IsomersThatDriftTogetherKeepTheirOrder) {
  for (int r = 0; r < kRuns; ++r) {
    const double drift = r < 7 ? 0 : 6;
    Add(r, 300.1, 100 + drift, 5e6 - r);
    Add(r, 300.1, 108 + drift, 1e6 - r);
  }
  EXPECT_THAT(GroupSizes(), ElementsAre(12, 12));
}

TEST_F(TwelveRuns, APeakOfOneRunIsKeptIfItIsStrongOrATarget) {
  Add(0, 200.1, 100, 1e6);
  Add(1, 300.1, 100, 8000).is_target = true;
  Add(2, 400.1, 100, 8000);
  const Correspondence found = Find();
  EXPECT_THAT(found.group_of[0], ElementsAre(0));
  EXPECT_THAT(found.group_of[1], ElementsAre(1));
  EXPECT_THAT(found.group_of[2], ElementsAre(-1));
  EXPECT_EQ(found.rare, 1);
}

TEST_F(TwelveRuns, APeakThatRecursIsMoreCredibleThanOneThatDoesNot) {
  for (int r = 0; r < kRuns; ++r) Add(r, 200.1, 100, 1e6).quality = 0.5;
  Add(0, 300.1, 200, 1e6).quality = 0.5;
  const Consensus consensus = FindConsensus(Find());
  EXPECT_GT(consensus.compounds.at(0).main_peak().quality, 0.7);
  EXPECT_LT(consensus.compounds.at(1).main_peak().quality, 0.4);
}

TEST_F(TwelveRuns, IonsThatNoRunJoinedAreJoinedByTheirAmounts) {
  AddBystanders();
  for (int r = 0; r < kRuns; ++r) {
    const double amount = 10 * Amount();
    Add(r, 300.1, 100, amount);
    Add(r, 181.3, 100, amount * (0.2 + 0.01 * (r % 3)));
    Add(r, 222.2, 100, Amount());
  }
  EXPECT_EQ(IonsOf(300.1), 2);
  EXPECT_EQ(IonsOf(222.2), 1);
}

TEST_F(TwelveRuns, IonsThatEveryRunJoinedArePartedByTheirAmounts) {
  for (int r = 0; r < kRuns; ++r) {
    Add(r, 300.1, 100, 10 * Amount());
    Feature& stranger = Add(r, 222.2, 100, Amount());
    stranger.compound = stranger.main = 0;
  }
  EXPECT_EQ(IonsOf(300.1), 1);
  EXPECT_EQ(IonsOf(222.2), 1);
}

}  // namespace
}  // namespace unmix::test
