// MS1 experiments that the file states, and how they are joined.

#include "core/run/experiments.h"

#include <cmath>
#include <string>
#include <utility>
#include <vector>

#include "core/run/joined_experiments.h"
#include "tests/core/support.h"

namespace unmix::test {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::IsEmpty;

// Ions at m/z 100, 295, 305 and 500, whose intensity is 10 plus the time.
Scan RisingScan(double seconds, IsolationWindow range, double gain = 1) {
  Scan scan;
  scan.seconds = seconds;
  scan.scan_range = range;
  for (const double mz : {100, 295, 305, 500}) {
    if (range.Contains(mz)) scan.peaks.push_back({mz, gain * (10 + seconds)});
  }
  return scan;
}

class JoiningTest : public testing::Test {
 protected:
  ScanSeries Join(std::vector<Scan> scans) {
    run_ = unmix::Run(std::move(scans));
    std::vector<const StoredScan*> stored;
    for (const StoredScan& scan : run_.scans()) stored.push_back(&scan);
    return JoinExperiments(SortIntoExperiments(stored), warnings_);
  }

  static Spectrum At(const ScanSeries& series, double seconds) {
    Spectrum peaks;
    for (const Centroid& centroid :
         series.spectra.at(series.ScansBetween(seconds, seconds).first))
      peaks.push_back({centroid.mz, centroid.intensity});
    return peaks;
  }

  unmix::Run run_;
  std::vector<std::string> warnings_;
};

TEST_F(JoiningTest, RangesMeetInTheirOverlapAndAtOneTime) {
  std::vector<Scan> scans;
  for (int i = 0; i < 30; ++i) {
    if (i != 20) scans.push_back(RisingScan(i - 0.5, {50, 310}, 2));
    scans.push_back(RisingScan(i, {290, 1000}));
  }
  const ScanSeries joined = Join(scans);
  EXPECT_EQ(joined.size(), 30);
  EXPECT_THAT(At(joined, 10), ElementsAre(Peak{100, 40}, Peak{295, 40},
                                          Peak{305, 20}, Peak{500, 20}));
  EXPECT_EQ(IntensityAt(At(joined, 20), 100), 60);
  EXPECT_THAT(warnings_, ElementsAre(HasSubstr("50 to 310, 290 to 1000.")));
}

TEST_F(JoiningTest, SimCountsOnlyWhereNoFullScanReaches) {
  std::vector<Scan> scans;
  for (int i = 0; i < 30; ++i) {
    scans.push_back(RisingScan(i, {50, 400}));
    scans.emplace_back(RisingScan(i + 0.25, {290, 300}, 5)).selected_ions =
        true;
    if (i < 15) continue;
    scans.emplace_back(RisingScan(i + 0.5, {495, 505})).selected_ions = true;
  }
  const ScanSeries joined = Join(scans);
  EXPECT_EQ(joined.size(), 30);
  EXPECT_THAT(At(joined, 5),
              ElementsAre(Peak{100, 15}, Peak{295, 15}, Peak{305, 15}));
  EXPECT_EQ(IntensityAt(At(joined, 20), 500), 30);
  EXPECT_THAT(warnings_.back(), HasSubstr("do not recur: 30."));
}

TEST_F(JoiningTest, VoltagesAreSummed) {
  std::vector<Scan> scans;
  for (int i = 0; i < 30; ++i) {
    scans.emplace_back(RisingScan(i, {50, 300})).compensation_volts = -50;
    scans.emplace_back(RisingScan(i + 0.5, {50, 300}, 3)).compensation_volts =
        -35;
  }
  EXPECT_THAT(At(Join(scans), 10), ElementsAre(Peak{100, 80}, Peak{295, 80}));
  EXPECT_THAT(warnings_, ElementsAre(HasSubstr("summed: -50, -35 V")));
}

TEST_F(JoiningTest, ARareWideScanDoesNotDisplaceTheOthers) {
  std::vector<Scan> scans;
  for (int i = 0; i < 100; ++i) {
    scans.push_back(RisingScan(i, {50, 400}));
    if (i % 10 == 5) scans.push_back(RisingScan(i + 0.5, {50, 2000}));
  }
  EXPECT_EQ(Join(scans).size(), 100);
  EXPECT_THAT(warnings_, ElementsAre(HasSubstr("seldom recurs: 10.")));
}

TEST_F(JoiningTest, RangesThatDoNotTakeTurnsAreOneExperiment) {
  std::vector<Scan> observed;
  std::vector<Scan> segments;
  for (int i = 0; i < 200; ++i) {
    observed.push_back(
        RisingScan(i, {100, std::sin(i * i) > 0 ? 305.0 : 500.0}));
    segments.push_back(RisingScan(i, {50, i < 100 ? 300.0 : 600.0}));
  }
  EXPECT_EQ(Join(observed).size(), 200);
  EXPECT_EQ(Join(segments).size(), 200);
  EXPECT_THAT(warnings_, IsEmpty());
}

}  // namespace
}  // namespace unmix::test
