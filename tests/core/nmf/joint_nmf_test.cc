#include "core/nmf/joint_nmf.h"

#include <numbers>

#include "core/nmf/nnls.h"
#include "tests/core/support.h"

namespace unmix::test {
namespace {

double Gaussian(double seconds, double apex, double sigma) {
  return std::exp(-0.5 * std::pow((seconds - apex) / sigma, 2));
}

TEST(SparseNnls, KeepsOnlyColumnsWorthTheirCostAndDoesNotShrinkThem) {
  const arma::vec h = NnlsSolver().SolveSparse(
      arma::eye(3, 3), {4, 2, -5}, [](arma::uword, double) { return 9.0; });
  EXPECT_THAT(h, ::testing::ElementsAre(4, 0, 0));
}

TEST(SparseNnls, DropsAnEarlyChoiceThatLaterOnesMakeNeedless) {
  // The third column is nearest to the target, which is the sum of the others.
  const arma::mat a = {{10, 0, 10}, {0, 10, 10}, {0, 0, 6}};
  const arma::vec target = {30, 30, 0};
  const arma::vec h = NnlsSolver().SolveSparse(
      a.t() * a, a.t() * target, [](arma::uword, double) { return 1.0; });
  EXPECT_LT(arma::norm(h - arma::vec{3, 3, 0}), 1e-9);
}

TEST(ElutionProfile, FitsAPeakAndInterpolatesBetweenScans) {
  std::vector<ProfileSample> samples;
  for (int t = 5; t < 17; ++t)
    samples.push_back({1.0 * t, 2 * Gaussian(t, 10.4, 1.1), 1e4});
  ElutionProfile profile(10, 3);
  profile.Fit(samples, 20);
  EXPECT_NEAR(profile.ApexSeconds(0, 30), 10.4, 0.03);
  EXPECT_NEAR(profile(12.5), 2 * Gaussian(12.5, 10.4, 1.1), 0.01);
  EXPECT_NEAR(profile.Area(0, 30), 2 * 1.1 * std::sqrt(2 * std::numbers::pi),
              0.05);
  EXPECT_EQ(profile.ApexSeconds(0, 9), 9);
}

TEST(ElutionProfile, KeepsOnePeakWhenTheDataHaveTwo) {
  std::vector<ProfileSample> samples;
  for (int t = 2; t < 24; ++t)
    samples.push_back(
        {1.0 * t, Gaussian(t, 10, 1.2) + 0.5 * Gaussian(t, 16, 1.2), 1e3});
  ElutionProfile profile(10, 3);
  profile.Fit(samples, 20);
  for (int t = 11; t < 24; ++t)
    EXPECT_LE(profile(t + 1), profile(t) * (1 + 1e-12)) << t;
}

TEST(JointNmf, SplitsASharedChannelAndCorrectsTheProfiles) {
  const auto block = [](double offset,
                        const std::vector<std::array<double, 3>>& heights) {
    Block made = {{}, {1, 0.3, 0.03}, {}};
    for (int t = 0; t < 30; ++t) made.seconds.push_back(t + offset);
    for (const auto& [first, second, background] : heights) {
      Channel& channel =
          made.channels.emplace_back(Channel{{}, {{0, 9}, {1, 9}}});
      for (const double t : made.seconds) {
        const double value = first * Gaussian(t, 13, 1.3) +
                             second * Gaussian(t, 14.5, 1.3) + background;
        channel.intensities.push_back(value > 1 ? value : 0);
      }
    }
    return made;
  };
  std::vector<Block> blocks = {block(0, {{1000, 0, 0}, {0, 500, 0}}),
                               block(0.6, {{300, 100, 0}, {0, 80, 20}})};
  blocks[0].channels[0].candidates = {{0, 0}};
  blocks[0].channels[1].candidates = {{1, 0}};
  const JointFit fit = Value(FactorizeJointly(
      blocks, {ElutionProfile(12.9, 3.2), ElutionProfile(14.6, 3)}, Context()));

  EXPECT_NEAR(fit.profiles[0].ApexSeconds(0, 30), 13, 0.05);
  const std::vector<Loading>& shared = fit.channels[1][0].loadings;
  ASSERT_EQ(shared.size(), 2);
  EXPECT_NEAR(shared[0].height * fit.profiles[0](13), 300, 10);
  EXPECT_NEAR(shared[1].height * fit.profiles[1](14.5), 100, 10);
  const std::vector<Loading>& own = fit.channels[1][1].loadings;
  ASSERT_EQ(own.size(), 1);
  EXPECT_EQ(own[0].component, 1);
  EXPECT_NEAR(own[0].height * fit.profiles[1](14.5), 80, 4);
}

}  // namespace
}  // namespace unmix::test
