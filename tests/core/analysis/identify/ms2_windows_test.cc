#include <cmath>

#include "tests/core/studies.h"

namespace unmix::test {
namespace {

using ::testing::Contains;
using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::Not;

// Two compounds a second apart, in one window of the default instrument.
std::vector<Scan> RecordPair(const SimulatedInstrument& instrument = {}) {
  return Record({Eluting(20, 320.1, 2e6, {{91.054, 0.1}, {150.1, 0.2}}),
                 Eluting(21, 330.2, 5e5, {{120.08, 0.2}, {170.1, 0.1}})},
                instrument);
}

void ExpectPair(const IdentifyResult& result, Scheme scheme) {
  EXPECT_EQ(result.scheme, scheme);
  ASSERT_EQ(result.compounds.size(), 2);
  EXPECT_NEAR(result.compounds[0].mz, 320.1, 0.002);
  EXPECT_NEAR(result.compounds[1].mz, 330.2, 0.002);
  EXPECT_THAT(MainMasses(result.compounds[0].ms2), ElementsAre(91, 150));
  EXPECT_THAT(MainMasses(result.compounds[1].ms2), ElementsAre(120, 170));
}

template <typename Change>
std::vector<Scan> WithMs2(std::vector<Scan> run, Change change) {
  for (Scan& scan : run) {
    if (scan.ms_level == 2) change(scan);
  }
  return run;
}

IdentifyOptions WithTableOf(const std::vector<Scan>& run) {
  IdentifyOptions options;
  for (int i = 1; i <= SimulatedInstrument().windows; ++i)
    options.windows.push_back(*run[i].window);
  return options;
}

// Each MS1 scan becomes two, of the ions below and above `mz`.
std::vector<Scan> InTwoRanges(std::vector<Scan> run, double mz) {
  for (size_t i = run.size(); i-- > 0;) {
    if (run[i].ms_level != 1) continue;
    Scan upper = run[i];
    *upper.seconds += 0.03;
    run[i].scan_range = {50, mz};
    upper.scan_range = {mz, 1000};
    for (Scan* scan : {&run[i], &upper})
      std::erase_if(scan->peaks, [&](const Peak& peak) {
        return !scan->scan_range->Contains(peak.mz);
      });
    run.push_back(std::move(upper));
  }
  return run;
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

std::vector<Scan> FullScansOf(const std::vector<Analyte>& analytes) {
  return Record(analytes, {.windows = 0});
}

Scan Selecting(double seconds, double mz, double width, const Spectrum& peaks) {
  return {2,
          seconds,
          Polarity::kPositive,
          false,
          IsolationWindow{mz - width / 2, mz + width / 2},
          peaks,
          mz};
}

const Compound& CompoundNear(const std::vector<Compound>& compounds,
                             double mz) {
  static const auto* const kNone = new Compound();
  const auto found = std::ranges::find_if(compounds, [&](const Compound& one) {
    return std::abs(one.mz - mz) < 0.005;
  });
  EXPECT_TRUE(found != compounds.end()) << mz;
  return found == compounds.end() ? *kNone : *found;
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

TEST(Acquisitions, DataDependentScansGoToTheCompoundThatWasSelected) {
  std::vector<Scan> run = RecordPair();
  std::erase_if(run, [](const Scan& scan) { return scan.ms_level == 2; });
  run.push_back(Selecting(17.5, 320.1, 1, {{77, 1e3}}));
  run.push_back(Selecting(21.5, 320.104, 1, {{91.054, 1e5}, {150.1, 2e5}}));
  run.push_back(Selecting(35, 330.2, 1, {{60, 1e3}}));
  const IdentifyResult result = Value(Unmix(run));
  EXPECT_EQ(result.scheme, Scheme::kDataDependent);
  ASSERT_EQ(result.compounds.size(), 2);
  EXPECT_THAT(MainMasses(result.compounds[0].ms2), ElementsAre(91, 150));
  // One standard deviation after the apex.
  EXPECT_NEAR(IntensityAt(result.compounds[0].ms2, 150.1), 2e5 * std::exp(0.5),
              4e4);
  EXPECT_EQ(result.compounds[1].no_spectrum, NoSpectrum::kNotSelected);

  IdentifyOptions options;
  options.method = IdentifyMethod::kDiaNmf;
  EXPECT_THAT(Unmix(run, options), Fails("INVALID_OPTION", "data-dependent"));
}

TEST(Acquisitions, ADependentScanBelongsToWhatItsWindowHeld) {
  std::vector<Scan> run =
      FullScansOf({Eluting(10, 200.1, 1e6, {}), Eluting(10, 200.7, 3e6, {}),
                   Eluting(10, 199.4, 1e5, {}), Eluting(20, 400.2, 1e6, {}),
                   Eluting(30, 300.1, 1e6, {}), Eluting(30, 300.7, 1e6, {})});
  // Recorded 0.06 off, beside a stronger and a weaker ion.
  run.push_back(Selecting(10.1, 200.04, 2, {{91.054, 1e5}}));
  run.push_back(Selecting(20.1, 400.2 + kCarbon13Shift, 1, {{150.1, 1e5}}));
  run.push_back(Selecting(30.1, 300.1, 1, {{120.08, 1e5}}));
  const std::vector<Compound> found = Value(Unmix(run)).compounds;
  EXPECT_THAT(MainMasses(CompoundNear(found, 200.1).ms2), ElementsAre(91));
  EXPECT_THAT(MainMasses(CompoundNear(found, 200.7).ms2), ElementsAre(91));
  EXPECT_THAT(MainMasses(CompoundNear(found, 400.2).ms2), ElementsAre(150));
  for (const double mz : {199.4, 300.7})
    EXPECT_EQ(CompoundNear(found, mz).no_spectrum, NoSpectrum::kNotSelected);
}

TEST(Acquisitions, TargetsAreServedHoweverShortTheirSlots) {
  const std::vector<Analyte> analytes = {
      Eluting(10, 180.1, 1e6, {{70.065, 0.2}}),
      Eluting(20, 320.1, 1e6, {{150.1, 0.2}}),
      Eluting(30, 440.2, 1e6, {{120.08, 0.2}})};
  // Each slot is of under a quarter of the run, and the last of three scans.
  for (const double first_slot : {100.0, 8.0}) {
    std::vector<Scan> run;
    for (Scan& scan : Record(analytes)) {
      if (scan.ms_level == 1) run.push_back(scan);
      for (const auto& [i, slot] :
           {std::pair(0, first_slot), {1, 8.0}, {2, first_slot > 8 ? 2 : 8}}) {
        const Analyte& target = analytes[i];
        if (scan.window && scan.window->Contains(target.mz) &&
            std::abs(*scan.seconds - target.apex_seconds) < slot / 2)
          run.push_back(Selecting(*scan.seconds, target.mz, 1.4, scan.peaks));
      }
    }
    const IdentifyResult result = Value(Unmix(run));
    EXPECT_EQ(result.scheme, Scheme::kFixedWindows);
    EXPECT_EQ(result.counts.ms1_scans + result.counts.ms2_scans, run.size());
    // Unmixed, so without the background.
    EXPECT_THAT(MainMasses(CompoundNear(result.compounds, 320.1).ms2),
                ElementsAre(150));
    EXPECT_THAT(MainMasses(CompoundNear(result.compounds, 440.2).ms2),
                Contains(120));
  }
}

TEST(Acquisitions, ATargetMayBeTheTallestIsotope) {
  constexpr double kBromineShift = 1.99795;
  std::vector<Scan> run =
      Record({Eluting(20, 320.1, 1e6, {}),
              Eluting(20, 320.1 + kBromineShift, 2e6, {{150.1, 0.2}}),
              Eluting(20, 320.1 + 2 * kBromineShift, 1e6, {})});
  std::erase_if(run, [](const Scan& scan) {
    return scan.window && !scan.window->Contains(322.1);
  });
  const IdentifyResult result = Value(Unmix(WithMs2(run, [](Scan& scan) {
    scan.window = {321.6, 322.6};
  })));
  EXPECT_THAT(MainMasses(CompoundNear(result.compounds, 320.1).ms2),
              ElementsAre(150));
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
  ASSERT_TRUE(late.across);
  EXPECT_NEAR(
      late.across->measurements[0].area / late.across->measurements[1].area, 4,
      0.3);
}

TEST(Acquisitions, AFewStandardsShowTheMassOffsetByTheirSpectra) {
  std::vector<Analyte> analytes;
  std::vector<LibraryRecord> records;
  for (int i = 0; i < 4; ++i) {
    const Spectrum peaks = {{70.1 + i, 0.2}, {110.1 + i, 0.3}, {150.1, 0.1}};
    analytes.push_back(Eluting(8 + 8 * i, 360.2 + 40 * i, 1e6, peaks));
    records.push_back(Reference(absl::StrCat(i), analytes.back().mz, peaks));
  }
  const Library library("standards", records);
  for (const double offset_ppm : {0.0, -25.0}) {
    std::vector<Scan> run = Record(analytes);
    for (Scan& scan : run) {
      for (Peak& peak : scan.peaks) peak.mz += PpmToDa(offset_ppm, peak.mz);
    }
    const IdentifyResult result = UnmixAndName(run, library);
    EXPECT_EQ(result.counts.named, 4);
    EXPECT_THAT(result.warnings,
                Contains(testing::ContainsRegex(
                             "MS1 masses seem to be off by -2[4-6] ppm"))
                    .Times(offset_ppm == 0 ? 0 : 1));
  }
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

TEST(Acquisitions, ProfileScansAreCentroidedAlsoIfUnmarked) {
  std::vector<Scan> run = RecordPair();
  for (Scan& scan : run) {
    // On a grid of 4 ppm, for peaks with a standard deviation of 6 ppm.
    std::map<int64_t, double> samples;
    for (const Peak& peak : scan.peaks) {
      const double at = std::log(peak.mz) / 4e-6;
      for (int64_t i = std::llround(at) - 5; i <= std::llround(at) + 5; ++i)
        samples[i] +=
            peak.intensity * std::exp(-0.5 * std::pow((i - at) / 1.5, 2));
    }
    scan.peaks.clear();
    for (const auto& [i, intensity] : samples)
      scan.peaks.push_back({std::exp(4e-6 * i), intensity});
  }
  for (const bool marked : {true, false}) {
    for (Scan& scan : run) scan.profile = marked;
    const IdentifyResult result = Value(Unmix(run));
    ExpectPair(result, Scheme::kFixedWindows);
    EXPECT_THAT(result.warnings,
                Contains(HasSubstr("profile mode that were centroided")));
  }
}

}  // namespace
}  // namespace unmix::test
