#include "core/study/correspondence/run_alignment.h"

#include <cmath>
#include <cstdint>
#include <random>
#include <vector>

#include "absl/functional/function_ref.h"
#include "tests/core/study/features.h"
#include "tests/core/support.h"

namespace unmix::test {
namespace {

// 80 compounds in 800 s, whose times scatter by 0.4 s around the drift.
std::vector<Feature> Drifted(uint64_t seed,
                             absl::FunctionRef<double(double)> drift) {
  std::mt19937_64 random(seed);
  std::normal_distribution<double> scatter(0, 0.4);
  std::vector<Feature> features;
  for (int i = 0; i < 80; ++i) {
    const double seconds = 20 + 10 * i;
    features.push_back(LoneFeature(i, 100.1 + 7.3 * (i * 37 % 80),
                                   seconds + drift(seconds) + scatter(random),
                                   1e6));
  }
  return features;
}

std::vector<Feature> Undrifted(uint64_t seed) {
  return Drifted(seed, [](double) { return 0.0; });
}

TEST(RunAlignment, ScatterAloneIsNoDrift) {
  for (const uint64_t seed : {2, 3, 4}) {
    const RunAlignment alignment =
        AlignRun(Undrifted(seed), Undrifted(1), kScales, SimilarityOfMasses);
    EXPECT_TRUE(alignment.found);
    EXPECT_NEAR(alignment.scatter_seconds, 0.57, 0.2);
    for (const double seconds : {20, 400, 800})
      EXPECT_NEAR(alignment.warp.FromReference(seconds), seconds, 0.2) << seed;
  }
}

TEST(RunAlignment, FollowsADriftThatTurns) {
  const auto drift = [](double seconds) {
    return 25 * std::sin(seconds / 250);
  };
  const RunAlignment alignment =
      AlignRun(Drifted(2, drift), Undrifted(1), kScales, SimilarityOfMasses);
  EXPECT_GE(alignment.landmarks, 70);
  for (const double seconds : {100, 250, 400, 550, 700})
    EXPECT_NEAR(alignment.warp.FromReference(seconds), seconds + drift(seconds),
                1);
}

TEST(RunAlignment, AFewMassesInCommonAreNoEvidence) {
  std::vector<Feature> other = Undrifted(2);
  for (size_t i = 0; i < other.size(); ++i) {
    if (i % 40 == 0)
      other[i].seconds += 45;
    else
      other[i].mz += 0.5;
  }
  const RunAlignment alignment =
      AlignRun(other, Undrifted(1), kScales, SimilarityOfMasses);
  EXPECT_FALSE(alignment.found);
  EXPECT_EQ(alignment.warp.FromReference(400), 400);
}

TEST(RunAlignment, LearnsByHowMuchAllPeaksAreWider) {
  std::vector<Feature> wide = Undrifted(2);
  for (Feature& feature : wide) feature.fwhm_seconds *= 1.8;
  EXPECT_NEAR(
      AlignRun(wide, Undrifted(1), kScales, SimilarityOfMasses).width_ratio,
      1.8, 0.01);
}

}  // namespace
}  // namespace unmix::test
