#include <random>

#include "core/deconvolution/fit/scan_gains.h"
#include "tests/core/support.h"

namespace unmix::test {
namespace {

constexpr int kScans = 200;
constexpr NoiseModel kNoise = {.relative = 0.12};

TEST(ScanGains, AreWhatComponentsHaveInCommon) {
  std::mt19937_64 random(1);
  std::normal_distribution<double> normal;
  std::vector<double> spray;
  std::vector<ScanExcess> together;
  std::vector<ScanExcess> apart;
  for (int scan = 0; scan < kScans; ++scan) {
    spray.push_back(0.1 * normal(random));
    for (int component = 0; component < 5; ++component) {
      together.push_back({scan, spray.back() + 0.03 * normal(random), 1e3});
      apart.push_back({scan, 0.05 * normal(random), 1e3});
    }
  }
  ScanGains gains;
  EXPECT_FALSE(gains.Fit(apart, kScans, kNoise));
  EXPECT_EQ(gains.At(7), 1);
  ASSERT_TRUE(gains.Fit(together, kScans, kNoise));
  for (int scan = 0; scan < kScans; ++scan)
    EXPECT_NEAR(gains.At(scan), 1 + spray[scan], 0.05);
  EXPECT_NEAR(std::sqrt(gains.variance()), 0.1, 0.015);
}

TEST(ScanGains, TakeNothingFromALoneComponent) {
  std::vector<ScanExcess> lone;
  lone.reserve(kScans);
  for (int scan = 0; scan < kScans; ++scan)
    lone.push_back({scan, 0.3 * std::sin(scan), 1e4});
  EXPECT_FALSE(ScanGains().Fit(lone, kScans, kNoise));
}

}  // namespace
}  // namespace unmix::test
