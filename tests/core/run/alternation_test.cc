#include "core/run/alternation.h"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "core/run/acquisition.h"
#include "tests/core/runs.h"

namespace unmix::test {
namespace {

using ::testing::Contains;
using ::testing::HasSubstr;
using ::testing::IsEmpty;

// Twelve compounds, at masses that are `shift` higher.
std::vector<Analyte> Dozen(double shift = 0) {
  std::vector<Analyte> analytes;
  analytes.reserve(12);
  for (int i = 0; i < 12; ++i) {
    const double mz = 150.1 + 27.01 * i + shift;
    analytes.push_back(Eluting(6 + 2.5 * i, mz, 1e6,
                               {{60.1 + i, 0.6}, {90.1 + i, 0.9}, {mz, 0.2}}));
  }
  return analytes;
}

std::vector<Scan> FullScans(double shift = 0, uint64_t seed = 1) {
  return Record(Dozen(shift), {.windows = 0, .cycle_seconds = 0.5}, seed);
}

// The second's scans come half a cycle later, and none states a polarity.
std::vector<Scan> InTurns(std::vector<Scan> first, std::vector<Scan> second) {
  for (Scan& scan : second) {
    *scan.seconds += 0.25;
    first.push_back(std::move(scan));
  }
  std::ranges::sort(first, {}, &Scan::seconds);
  for (Scan& scan : first) scan.polarity = Polarity::kUnknown;
  return first;
}

std::vector<ScanType> TurnsOf(const Run& run) {
  std::vector<const StoredScan*> scans;
  for (const StoredScan& scan : run.scans()) scans.push_back(&scan);
  return FindAlternation(scans);
}

TEST(Alternation, OrdinaryScansAndAPulsingSprayShowNone) {
  EXPECT_THAT(TurnsOf(unmix::Run(FullScans())), IsEmpty());
  for (const int period : {2, 3}) {
    std::vector<Scan> run = FullScans();
    for (size_t i = 0; i < run.size(); i += period) {
      for (Peak& peak : run[i].peaks) peak.intensity *= 2;
    }
    EXPECT_THAT(TurnsOf(unmix::Run(run)), IsEmpty());
  }
}

TEST(Alternation, EnergiesAreToldThoughScansAreLostOrPutOff) {
  std::vector<Scan> scans = Record(Dozen(), {.windows = 1});
  for (const int lost : {90, 88, 71, 43, 40, 0})
    scans.erase(scans.begin() + lost);
  // As by a lock-mass scan.
  for (Scan& scan : std::span(scans).subspan(55)) *scan.seconds += 0.35;
  const unmix::Run run(scans);
  const std::vector<ScanType> turns = TurnsOf(run);
  ASSERT_EQ(turns.size(), 2);
  EXPECT_EQ(turns[1].kind, ScanType::Kind::kHigherEnergy);
  for (const int level : {1, 2}) {
    for (const StoredScan* scan : turns[level - 1].scans)
      EXPECT_EQ(scan->header.ms_level, level) << *scan->header.seconds;
  }
}

TEST(Alternation, ACycleOfThreeMayHoldTheSurveyTwice) {
  std::vector<Scan> scans = Record(Dozen(), {.windows = 1});
  for (Scan& scan : Record(Dozen(), {.windows = 1})) {
    *scan.seconds += 0.1;
    if (scan.ms_level == 1) scans.push_back(scan);
  }
  std::ranges::sort(scans, {}, &Scan::seconds);
  const unmix::Run run(scans);
  const std::vector<ScanType> turns = TurnsOf(run);
  ASSERT_EQ(turns.size(), 2);
  EXPECT_NEAR(turns[0].scans.size(), 2 * turns[1].scans.size(), 2);
  EXPECT_EQ(turns[1].scans[0]->header.ms_level, 2);
}

TEST(Alternation, PolaritiesAreToldByCompoundsThatShowInBoth) {
  const unmix::Run run(InTurns(FullScans(-2 * kProtonMass, 2), FullScans()));
  std::vector<std::string> warnings;
  const std::vector<Acquisition> found = Value(SortMs1Scans(run, warnings));
  ASSERT_EQ(found.size(), 2);
  EXPECT_EQ(found[0].polarity, Polarity::kPositive);
  EXPECT_EQ(found[1].polarity, Polarity::kNegative);
  EXPECT_LT(found[1].ms1.seconds[0], found[0].ms1.seconds[0]);
  EXPECT_THAT(warnings, Contains(HasSubstr("two polarities")));
}

TEST(Alternation, PolaritiesThatCannotBeToldAreBothKeptOrRefused) {
  const std::vector<Scan> scans = InTurns(FullScans(7.3, 2), FullScans());
  const unmix::Run run(scans);
  std::vector<std::string> warnings;
  const std::vector<Acquisition> found = Value(SortMs1Scans(run, warnings));
  ASSERT_EQ(found.size(), 1);
  const ScanSeries& ms1 = found[0].ms1;
  for (const double mz : {150.1, 157.4})
    EXPECT_GT(IntensityNear(ms1.spectra[ms1.ScansBetween(6, 6).first], mz, 10),
              7e5);
  EXPECT_THAT(warnings, Contains(HasSubstr("which is which is not known")));
  EXPECT_THAT(Unmix(scans), Fails("UNSUITABLE_DATA", "two polarities"));
}

TEST(Alternation, RangesThatAreNotStatedAreJoined) {
  std::vector<Scan> scans = InTurns(FullScans(), FullScans());
  for (size_t i = 0; i < scans.size(); ++i) {
    scans[i].polarity = Polarity::kNegative;
    std::erase_if(scans[i].peaks, [&](const Peak& peak) {
      return (peak.mz < 300) == (i % 2 == 0);
    });
  }
  const unmix::Run run(scans);
  std::vector<std::string> warnings;
  const std::vector<Acquisition> found = Value(SortMs1Scans(run, warnings));
  ASSERT_EQ(found.size(), 1);
  EXPECT_EQ(found[0].polarity, Polarity::kNegative);
  EXPECT_EQ(2 * found[0].ms1.size(), scans.size());
  EXPECT_THAT(warnings, Contains(HasSubstr("different ranges")));
}

}  // namespace
}  // namespace unmix::test
