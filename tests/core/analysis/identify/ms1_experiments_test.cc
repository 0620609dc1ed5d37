// Identification where the scans labelled MS1 are of several experiments.

#include <cmath>
#include <utility>
#include <vector>

#include "tests/core/analysis/identify/acquisitions.h"

namespace unmix::test {
namespace {

using ::testing::Contains;
using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::Not;

TEST(Acquisitions, HighEnergyScansThatAreLabelledMs1) {
  std::vector<Scan> run = RecordPair({.windows = 1});
  for (Scan& scan : run) {
    scan.function = std::exchange(scan.ms_level, 1);
    scan.window.reset();
  }
  ExpectPair(Value(Unmix(run)), Scheme::kAllIon);
}

TEST(Acquisitions, HighEnergyScansThatNothingMarks) {
  std::vector<Scan> run = Record(
      {Eluting(20, 320.1, 2e6, {{91.054, 0.1}, {150.1, 0.2}, {320.1, 0.1}})},
      {.windows = 1});
  for (Scan& scan : run) {
    // A range that is only a little wider must not pass for the survey's.
    scan.scan_range = {scan.ms_level == 1 ? 50.0 : 40.0, 1000};
    scan.ms_level = 1;
    scan.window.reset();
  }
  const IdentifyResult result = Value(Unmix(run));
  EXPECT_EQ(result.scheme, Scheme::kAllIon);
  ASSERT_EQ(result.compounds.size(), 1);
  EXPECT_THAT(MainMasses(result.compounds[0].ms2), ElementsAre(91, 150, 320));
  EXPECT_THAT(result.warnings, Contains(HasSubstr("taken as all-ion")));
}

TEST(Acquisitions, AnIsotopeInTheOtherScanRangeStaysWithItsCompound) {
  const IdentifyResult result = Value(Unmix(InTwoRanges(RecordPair(), 320.6)));
  ExpectPair(result, Scheme::kFixedWindows);
  EXPECT_THAT(result.warnings, Not(Contains(HasSubstr("left out"))));
}

TEST(Acquisitions, AFunctionOfOtherMassesOrOfSimIsNoAllIonOrLockMassScan) {
  std::vector<Scan> run = InTwoRanges(RecordPair(), 325);
  for (Scan& scan : run)
    scan.function = scan.ms_level == 2             ? 4
                    : scan.scan_range->low_mz > 50 ? 3
                                                   : 2;
  for (Scan scan : RecordPair()) {
    if (scan.ms_level == 2) continue;
    scan.function = 1;
    scan.selected_ions = true;
    scan.scan_range = {100, 105};
    scan.peaks.clear();
    run.push_back(std::move(scan));
  }
  ExpectPair(Value(Unmix(run)), Scheme::kFixedWindows);
}

TEST(Acquisitions, FragmentsOfTwoFaimsVoltagesAreFittedApart) {
  std::vector<Scan> run = RecordPair({.cycle_seconds = 0.35});
  bool weak = false;
  for (Scan& scan : run) {
    if (scan.ms_level == 1) weak = !weak;
    scan.compensation_volts = weak ? -60 : -40;
    for (Peak& peak : scan.peaks) peak.intensity *= weak ? 0.25 : 1;
    std::erase_if(scan.peaks, [](const Peak& peak) {
      return peak.intensity < SimulatedInstrument().floor;
    });
  }
  const IdentifyResult result = Value(Unmix(run));
  ExpectPair(result, Scheme::kFixedWindows);
  EXPECT_NEAR(CompoundNear(result.compounds, 320.1).height, 2.5e6, 2e5);
}

TEST(Acquisitions, FullScansOfAnIonTrapGiveWayToAccurateOnes) {
  std::vector<Scan> run = RecordPair();
  for (Scan scan : RecordPair()) {
    if (scan.ms_level == 2) continue;
    scan.ion_trap = true;
    *scan.seconds += 0.02;
    for (Peak& peak : scan.peaks) peak.mz += 0.1;
    run.push_back(std::move(scan));
  }
  const IdentifyResult result = Value(Unmix(run));
  ExpectPair(result, Scheme::kFixedWindows);
  EXPECT_THAT(result.warnings, Contains(HasSubstr("of the ion trap")));
}

TEST(Acquisitions, Ms1ScansThatMakeNoSeriesAreRefusedForTheirReason) {
  std::vector<Scan> ramp = RecordPair();
  for (Scan& scan : ramp) scan.compensation_volts = -*scan.seconds;
  EXPECT_THAT(Unmix(ramp), Fails("UNSUITABLE_DATA", "FAIMS voltage"));
  std::vector<Scan> bins = RecordPair();
  for (Scan& scan : bins) scan.seconds = 3 * std::floor(*scan.seconds / 3);
  EXPECT_THAT(Unmix(bins), Fails("UNSUITABLE_DATA", "share their start time"));
}

TEST(Acquisitions, LockMassScansAreLeftOutAndCounted) {
  for (const bool marked : {false, true}) {
    std::vector<Scan> run = RecordPair();
    for (Scan& scan : run) scan.function = marked ? 0 : scan.ms_level;
    for (const double seconds : {10.1, 19.9, 20.1, 20.2, 30.1}) {
      Scan& scan = run.emplace_back(
          Scan{1, seconds, Polarity::kPositive, false, {}, {{556.277, 1e6}}});
      scan.function = marked ? 0 : 3;
      scan.calibration = marked;
    }
    const IdentifyResult result = Value(Unmix(run));
    ExpectPair(result, Scheme::kFixedWindows);
    EXPECT_THAT(result.warnings,
                Contains(HasSubstr("reference scans that were left out: 5.")));
  }
}

}  // namespace
}  // namespace unmix::test
