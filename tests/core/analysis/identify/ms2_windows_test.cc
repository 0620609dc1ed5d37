// Identification under each scheme of isolation windows.

#include <algorithm>
#include <cstdint>
#include <optional>
#include <utility>
#include <vector>

#include "tests/core/analysis/identify/acquisitions.h"
#include "tests/core/studies.h"

namespace unmix::test {
namespace {

using ::testing::Contains;
using ::testing::ElementsAre;
using ::testing::HasSubstr;

IdentifyOptions WithTableOf(const std::vector<Scan>& run) {
  IdentifyOptions options;
  for (int i = 1; i <= SimulatedInstrument().windows; ++i)
    options.windows.push_back(*run[i].window);
  return options;
}

// Every window rises by 1 m/z a second, so by more than its width in the run.
std::vector<Scan> WithMovingWindows(const std::vector<Analyte>& analytes,
                                    uint64_t seed = 1) {
  std::vector<Scan> run;
  for (int step = 0; step < 20; ++step) {
    const double shift = 2 * step;
    for (Scan& scan : Record(analytes,
                             {.low_mz = 100 + shift,
                             .high_mz = 520 + shift,
                             .background_ions = 0},
                             seed)) {
      // Every third move is in a cycle that has lost its MS1 scan.
      const bool is_lost =
          scan.ms_level == 1 && step % 3 == 1 && *scan.seconds < 2 * step + 0.7;
      if (static_cast<int>(*scan.seconds / 2) == step && !is_lost)
        run.push_back(std::move(scan));
    }
  }
  return run;
}

TEST(Acquisitions, WindowsAreKnownByTheirEdgesThoughScansAreMissing) {
  std::vector<Scan> run = RecordPair();
  int count = 0;
  std::erase_if(run, [&](const Scan&) { return ++count % 11 == 0; });
  const IdentifyResult result = Value(Unmix(run));
  ExpectPair(result, Scheme::kFixedWindows);
  EXPECT_EQ(result.counts.isolation_windows, 12);
}

TEST(Acquisitions, VariableWindows) {
  ExpectPair(Value(Unmix(WithMs2(RecordPair(),
                                 [](Scan& scan) {
                                   if (scan.window->high_mz > 500)
                                     scan.window->high_mz = 700;
                                 }))),
             Scheme::kVariableWindows);
}

TEST(Acquisitions, AnIonInAnOverlapGetsOneSpectrumAtItsTrueHeight) {
  const IdentifyResult result =
      Value(Unmix(Record({Eluting(20, 309.9, 1e6, {{150.1, 0.2}})})));
  ASSERT_EQ(result.compounds.size(), 1);
  EXPECT_NEAR(IntensityAt(result.compounds[0].ms2, 150.1), 2e5, 2.5e4);
}

TEST(Acquisitions, StaggeredWindowsPartCompoundsThatEluteExactlyTogether) {
  // Both are in the window from 310 to 345, and in different ones of the other
  // set.
  const std::vector<Analyte> analytes = {
      Eluting(20, 320.1, 2e6, {{91.054, 0.1}, {150.1, 0.2}}),
      Eluting(20.01, 330.2, 5e5, {{120.08, 0.2}, {170.1, 0.1}})};
  // The two sets would each have a background of their own, even in MS1.
  std::vector<Scan> run =
      Record(analytes, {.cycle_seconds = 1.4, .background_ions = 0});
  std::vector<Analyte> earlier = analytes;
  for (Analyte& analyte : earlier) analyte.apex_seconds -= 0.7;
  for (Scan scan : Record(earlier,
                          {.low_mz = 117.5,
                          .high_mz = 537.5,
                          .cycle_seconds = 1.4,
                          .background_ions = 0},
                          2)) {
    *scan.seconds += 0.7;
    run.push_back(scan);
  }
  IdentifyResult result = Value(Unmix(run));
  std::ranges::sort(result.compounds, {}, &Compound::mz);
  ExpectPair(result, Scheme::kStaggeredWindows);
  EXPECT_EQ(result.counts.isolation_windows, 24);
  EXPECT_EQ(result.counts.ms1_scans + result.counts.ms2_scans, run.size());
  EXPECT_NEAR(IntensityAt(result.compounds[1].ms2, 120.08), 1.1e5, 1.5e4);
}

TEST(Acquisitions, AllIonWithAWindowADummyPrecursorOrNothing) {
  const std::vector<Scan> run = RecordPair({.windows = 1});
  ExpectPair(Value(Unmix(run)), Scheme::kAllIon);
  for (const std::optional<double> precursor :
       {std::optional(650.0), std::optional<double>()}) {
    ExpectPair(Value(Unmix(WithMs2(run,
                                   [&](Scan& scan) {
                                     scan.window.reset();
                                     scan.precursor_mz = precursor;
                                   }))),
               Scheme::kAllIon);
  }
}

TEST(Acquisitions, AlternatingEnergiesAreFittedApartAndAveraged) {
  bool high = false;
  const IdentifyResult result = Value(Unmix(
      WithMs2(Record({Eluting(20, 320.1, 2e6, {{91.054, 0.2}, {150.1, 0.2}})},
                     {.windows = 1, .cycle_seconds = 0.35}),
              [&](Scan& scan) {
                high = !high;
                scan.collision_energy = high ? 40 : 10;
                std::erase_if(scan.peaks, [&](const Peak& peak) {
                  return (peak.mz < 120) != high;
                });
              })));
  ASSERT_EQ(result.compounds.size(), 1);
  EXPECT_NEAR(IntensityAt(result.compounds[0].ms2, 91.054), 2.28e5, 2e4);
  EXPECT_NEAR(IntensityAt(result.compounds[0].ms2, 150.1), 2.2e5, 2e4);
}

TEST(Acquisitions, WithoutWidthsItAsksForATableAndThenUsesIt) {
  const IdentifyOptions options = WithTableOf(RecordPair());
  std::vector<Scan> run = WithMs2(RecordPair(), [](Scan& scan) {
    scan.precursor_mz = (scan.window->low_mz + scan.window->high_mz) / 2;
    scan.window.reset();
  });
  EXPECT_THAT(Unmix(run), Fails("UNSUITABLE_DATA", "--windows"));
  ExpectPair(Value(Unmix(run, options)), Scheme::kFixedWindows);

  IdentifyOptions of_another_method;
  of_another_method.windows = {{600, 700}, {700, 800}};
  EXPECT_THAT(Unmix(run, of_another_method),
              Fails("UNSUITABLE_DATA", "fit none of the 2 windows"));

  // Without precursors, a cycle that lacks a scan cannot be assigned.
  run = WithMs2(run, [](Scan& scan) { scan.precursor_mz.reset(); });
  run.erase(run.begin() + 15);
  EXPECT_THAT(Unmix(run), Fails("UNSUITABLE_DATA", "--windows"));
  const IdentifyResult result = Value(Unmix(run, options));
  ExpectPair(result, Scheme::kFixedWindows);
  EXPECT_THAT(result.warnings, Contains(HasSubstr("does not recur: 11.")));
}

TEST(Acquisitions, ImpossibleAndMultiplexedWindowsAreRefused) {
  EXPECT_THAT(Unmix(WithMs2(RecordPair(),
                            [](Scan& scan) {
                              scan.precursor_mz = scan.window->high_mz;
                              scan.window->low_mz -= 400;
                            })),
              Fails("UNSUITABLE_DATA", "which cannot be"));
  EXPECT_THAT(
      Unmix(WithMs2(RecordPair(), [](Scan& scan) { scan.multiplexed = true; })),
      Fails("UNSUITABLE_DATA", "demultiplex"));
}

TEST(Acquisitions, AMovingWindowServesWhatItHoldsAtTheTime) {
  // One window passes over both, at different times.
  const IdentifyResult result = Value(Unmix(
      WithMovingWindows({Eluting(8, 335.1, 2e6, {{91.054, 0.1}, {150.1, 0.2}}),
                         Eluting(32, 360.2, 2e6, {{120.08, 0.2}, {170.1, 0.1}}),
                         Eluting(32.01, 325.2, 2e6, {{70.065, 0.2}})})));
  EXPECT_EQ(result.counts.isolation_windows, 12);
  EXPECT_THAT(MainMasses(CompoundNear(result.compounds, 335.1).ms2),
              ElementsAre(91, 150));
  EXPECT_THAT(MainMasses(CompoundNear(result.compounds, 360.2).ms2),
              ElementsAre(120, 170));
  EXPECT_THAT(MainMasses(CompoundNear(result.compounds, 325.2).ms2),
              ElementsAre(70));
}

TEST_F(StudyTest, ScanRangesTakeTurnsAndWindowsMove) {
  for (const double height : {2e6, 5e5}) {
    Add(InTwoRanges(
        WithMovingWindows({Eluting(8, 200.1, 1e6, {{70.065, 0.2}}),
                           Eluting(32, 360.2, height, {{120.08, 0.2}}),
                           Eluting(32.01, 325.2, height, {{150.1, 0.2}})},
                          runs_.size() + 1),
        280));
  }
  const StudyResult result = Value(Finish());
  ASSERT_EQ(CompoundsOf(result).size(), 3);
  EXPECT_THAT(MainMasses(CompoundNear(CompoundsOf(result), 200.1).ms2),
              ElementsAre(70));
  const Compound& late = CompoundNear(CompoundsOf(result), 360.2);
  EXPECT_THAT(MainMasses(late.ms2), ElementsAre(120));
  const std::vector<Measurement>& in_runs = AreasOf(result, late).measurements;
  EXPECT_NEAR(in_runs[0].area / in_runs[1].area, 4, 0.3);
}

TEST(Acquisitions, WindowsThatHoldFewCompoundsAreQuestioned) {
  std::vector<Analyte> analytes;
  analytes.reserve(12);
  for (int i = 0; i < 12; ++i)
    analytes.push_back(Eluting(8 + 2 * i, 110.1 + 35 * i, 1e6, {{60.1, 0.1}}));
  const IdentifyResult result =
      Value(Unmix(WithMs2(Record(analytes), [](Scan& scan) {
        const double centre = (scan.window->low_mz + scan.window->high_mz) / 2;
        scan.window = {centre - 0.5, centre + 0.5};
      })));
  EXPECT_THAT(result.warnings,
              Contains(HasSubstr("12 of 12 compounds lie outside")));
}

}  // namespace
}  // namespace unmix::test
