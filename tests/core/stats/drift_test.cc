#include "core/stats/drift.h"

#include <cmath>
#include <functional>
#include <random>

#include "core/stats/quantile.h"
#include "tests/support/status.h"

namespace unmix::test {
namespace {

using ::testing::ElementsAre;
using ::testing::IsEmpty;

// Injections of one pool, of which every fourth is marked as a QC.
class Drift : public testing::Test {
 protected:
  static constexpr double kNoise = 0.05;

  // response(i, size) is the logarithm for a compound whose drift has that
  // size.
  void Make(int count, int batch_length,
            const std::function<double(int, double)>& response) {
    for (int i = 0; i < count; ++i)
      injections_.push_back(
          {i / batch_length, i % batch_length, i % batch_length % 4 == 0});
    std::mt19937 random(1);
    std::normal_distribution<double> normal;
    areas_.resize(200);
    for (std::vector<double>& row : areas_) {
      const double size = normal(random);
      for (int i = 0; i < count; ++i)
        row.push_back(1e5 *
                      std::exp(response(i, size) + kNoise * normal(random)));
    }
  }

  // The root mean square over the compounds of the corrected logarithms'
  // scatter.
  double Scatter(bool of_qcs, std::vector<double> DriftCurve::*response =
                                  &DriftCurve::held_out_response) {
    const auto curves = Value(FitDrift(injections_, areas_, context_));
    double squares = 0;
    for (size_t c = 0; c < areas_.size(); ++c) {
      std::vector<double> logs;
      for (size_t i = 0; i < injections_.size(); ++i) {
        if (injections_[i].is_qc == of_qcs)
          logs.push_back(std::log(areas_[c][i] / (*curves[c].*response)[i]));
      }
      squares += std::pow(MeanAndSdOf(logs).sd, 2);
    }
    return std::sqrt(squares / static_cast<double>(areas_.size()));
  }

  std::vector<Injection> injections_;
  std::vector<std::vector<double>> areas_;
  Context context_;
};

TEST_F(Drift, TakesOffASlopeAndAStepWithThreeQcsInEachBatch) {
  Make(22, 11, [](int i, double size) {
    return size * (0.03 * i + (i < 11 ? 0 : 0.5));
  });
  EXPECT_LT(Scatter(/*of_qcs=*/false), 1.35 * kNoise);
}

TEST_F(Drift, FollowsABendWhereManyQcsShowIt) {
  Make(81, 81,
       [](int i, double size) { return 0.3 * size * std::sin(i / 8.0); });
  EXPECT_LT(Scatter(/*of_qcs=*/false), 1.35 * kNoise);
}

TEST_F(Drift, AddsNoNoiseWhereNothingDrifts) {
  Make(26, 13, [](int, double) { return 0; });
  EXPECT_LT(Scatter(/*of_qcs=*/false), 1.03 * kNoise);
}

TEST_F(Drift, HeldOutQcsScatterAtLeastAsSamplesDoAndFittedOnesFlatter) {
  Make(41, 41,
       [](int i, double size) { return 0.3 * size * std::sin(i / 5.0); });
  const double of_samples = Scatter(/*of_qcs=*/false);
  EXPECT_GT(Scatter(/*of_qcs=*/true), of_samples);
  EXPECT_LT(Scatter(/*of_qcs=*/true, &DriftCurve::response), 0.7 * of_samples);
}

TEST_F(Drift, AHeldOutQcHasNoSayInItsOwnCorrection) {
  Make(26, 13, [](int i, double size) { return 0.02 * size * i; });
  areas_[1] = areas_[0];
  areas_[1][8] *= 3;
  const auto curves = Value(FitDrift(injections_, areas_, context_));
  EXPECT_NEAR(curves[1]->level * curves[1]->held_out_response[8],
              curves[0]->level * curves[0]->held_out_response[8], 0.01);
}

TEST_F(Drift, NeedsFourQcsThatHaveTheCompound) {
  Make(17, 17, [](int, double) { return 0; });
  areas_[0][4] = areas_[1][4] = 0;
  areas_[1][8] = NAN;
  areas_[2].assign(17, 7);
  const auto curves = Value(FitDrift(injections_, areas_, context_));
  EXPECT_NEAR(curves[0]->response[4], 1, 2 * kNoise);
  EXPECT_FALSE(curves[1]);
  EXPECT_THAT(curves[2]->held_out_response,
              testing::Each(testing::DoubleNear(1, 1e-9)));
}

TEST_F(Drift, IsHeldLevelBeyondTheQcs) {
  Make(40, 30, [](int i, double size) { return 0.05 * size * i; });
  for (int i = 13; i < 40; ++i) injections_[i].is_qc = false;
  const std::vector<size_t> beyond = InjectionsBeyondQcs(injections_);
  EXPECT_EQ(beyond.front(), 17);
  EXPECT_EQ(beyond.size(), 23);
  const DriftCurve curve = *Value(FitDrift(injections_, areas_, context_))[0];
  EXPECT_DOUBLE_EQ(curve.response[29], curve.response[17]);
  EXPECT_EQ(curve.response[35], 1);
}

TEST_F(Drift, AFailedQcIsToldFromSteepDrift) {
  Make(25, 25, [](int i, double) { return -0.1 * i; });
  EXPECT_THAT(FailedQcs(injections_, areas_), IsEmpty());
  for (std::vector<double>& row : areas_) row[12] /= 10;
  EXPECT_THAT(FailedQcs(injections_, areas_), ElementsAre(12));
  for (std::vector<double>& row : areas_) row[12] = 0;
  EXPECT_THAT(FailedQcs(injections_, areas_), ElementsAre(12));
}

}  // namespace
}  // namespace unmix::test
