#include "core/peaks/elution_peaks.h"

#include "tests/core/signals.h"

namespace unmix::test {
namespace {

using ::testing::DoubleNear;
using ::testing::ElementsAre;
using ::testing::Field;
using ::testing::SizeIs;

TEST(ElutionPeaks, AreSplitAtValleysAndKeptAtTheEndOfTheRun) {
  const auto at = [](double seconds) {
    return Field(&ElutionPeak::apex_seconds, DoubleNear(seconds, 0.4));
  };
  EXPECT_THAT(PeaksOf(RecordSignals(
                  {{200, 1e4, 20.5}, {200, 5e3, 27}, {300, 1e4, 60}})),
              ::testing::UnorderedElementsAre(at(20.5), at(27), at(59)));
}

TEST(ElutionPeaks, StandOutFromTheBackground) {
  const Signal background = {200, 1e4, 30, 1e3};
  EXPECT_THAT(PeaksOf(RecordSignals({background})), SizeIs(0));
  EXPECT_THAT(PeaksOf(RecordSignals({background, {200, 1e5}})),
              ElementsAre(Field(&ElutionPeak::height, DoubleNear(1e5, 1.5e4))));
}

}  // namespace
}  // namespace unmix::test
