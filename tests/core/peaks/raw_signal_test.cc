#include "core/peaks/raw_signal.h"

#include <algorithm>
#include <cmath>
#include <vector>

#include "tests/core/runs.h"

namespace unmix::test {
namespace {

const Compound& CompoundAt(const IdentifyResult& result, double mz) {
  return *std::ranges::min_element(
      result.compounds, {},
      [&](const Compound& c) { return std::abs(c.mz - mz); });
}

std::vector<Scan> TwoThatShareAFragment() {
  return Record({Eluting(18, 301.1, 1e6, {{91.05, 0.2}, {150.1, 0.4}}),
                 Eluting(21, 303.2, 2e6, {{91.05, 0.5}, {210.2, 0.3}})});
}

TEST(RawSignal, KeepsWhatUnmixingTookAway) {
  const IdentifyResult result = Value(Unmix(TwoThatShareAFragment()));
  const RawSignal& raw = CompoundAt(result, 301.1).raw;
  ASSERT_TRUE(raw.window && raw.spectrum);
  EXPECT_TRUE(raw.window->Contains(301.1));
  ASSERT_GE(raw.ms2.ions.size(), 2);
  const RawEics::Ion& shared = raw.ms2.ions[1];
  EXPECT_NEAR(shared.unmixed.mz, 91.05, 0.005);
  EXPECT_LT(shared.unmixed.intensity, 3e5);
  const auto top = std::ranges::max_element(shared.intensities);
  EXPECT_NEAR(*top, 1e6, 2e5);
  EXPECT_NEAR(raw.ms2.seconds[top - shared.intensities.begin()], 21, 1);

  EXPECT_NEAR(raw.spectrum->seconds, 18, 0.6);
  EXPECT_GT(IntensityNear(raw.spectrum->peaks, 210.2, 30), 0);
  EXPECT_EQ(IntensityAt(CompoundAt(result, 301.1).ms2, 210.2), 0);
  EXPECT_NEAR(std::ranges::max(raw.ms1.ions[0].intensities), 1e6, 2e5);
  ASSERT_EQ(result.chromatograms.size(), 1);
  EXPECT_NEAR(std::ranges::max(result.chromatograms[0].base_peak), 2e6, 4e5);
}

}  // namespace
}  // namespace unmix::test
