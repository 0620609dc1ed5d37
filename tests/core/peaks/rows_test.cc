// The rows of runs that have the faults of real ones.

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <iterator>
#include <string>
#include <utility>
#include <vector>

#include "absl/strings/str_format.h"
#include "core/analysis/resolve/resolve.h"
#include "tests/core/runs.h"

namespace unmix::test {
namespace {

using ::testing::AllOf;
using ::testing::Contains;
using ::testing::ContainsRegex;
using ::testing::HasSubstr;
using ::testing::IsEmpty;
using ::testing::SizeIs;

constexpr double kSecondsOfRun = 240;
constexpr double kSigmasPerWidth = 2.355;

Analyte PeakOfWidth(double seconds, double mz, double height, double width) {
  Analyte analyte = Eluting(seconds, mz, height, {});
  analyte.rise_seconds = analyte.fall_seconds = width / kSigmasPerWidth;
  return analyte;
}

// Twelve compounds of one width, from 30 to 3,000 times the floor.
std::vector<Analyte> Dozen(double width = 3) {
  std::vector<Analyte> analytes;
  analytes.reserve(12);
  for (int i = 0; i < 12; ++i)
    analytes.push_back(PeakOfWidth(20 + 18 * i, 150.11 + 27.013 * i,
                                   3e4 * std::pow(10, i % 3), width));
  return analytes;
}

std::vector<Scan> FullScansOf(const std::vector<Analyte>& analytes,
                              SimulatedInstrument instrument = {},
                              double seconds = kSecondsOfRun) {
  Context context;
  instrument.windows = 0;
  return Value(RecordRun(analytes, instrument, seconds, 1, context));
}

ResolveResult RowsOf(std::vector<Scan> scans,
                     const ResolveOptions& options = {}) {
  Context context;
  return Value(Resolve(Run(std::move(scans), options.spectrum_mode), {},
                       options, context));
}

// Each analyte is one row, with its height, area and width. There may be so
// many others.
void ExpectRows(const ResolveResult& result,
                const std::vector<Analyte>& analytes, size_t others = 0,
                double reach_da = 0.01) {
  for (const Analyte& analyte : analytes) {
    SCOPED_TRACE(analyte.mz);
    const double width = kSigmasPerWidth * analyte.rise_seconds;
    std::vector<const Compound*> rows;
    for (const Compound& row : result.compounds) {
      if (std::abs(row.mz - analyte.mz) < reach_da &&
          std::abs(row.rt_seconds - analyte.apex_seconds) < width / 2)
        rows.push_back(&row);
    }
    ASSERT_THAT(rows, SizeIs(1));
    EXPECT_NEAR(rows[0]->height / analyte.height, 1, 0.25);
    EXPECT_NEAR(rows[0]->area / AreaOf(analyte), 1, 0.25);
    EXPECT_NEAR(rows[0]->width_seconds / width, 1, 0.25);
  }
  std::string listed;
  for (const Compound& row : result.compounds)
    absl::StrAppendFormat(&listed,
                          "m/z %.3f at %.1f s, %.1f s wide, height %.0f, "
                          "quality %.2f, S/N %.1f\n",
                          row.mz, row.rt_seconds, row.width_seconds, row.height,
                          row.quality, row.signal_to_noise);
  EXPECT_LE(result.compounds.size(), analytes.size() + others) << listed;
}

TEST(Rows, AreNotMadeOfConstantIonsThatFlickerWanderOrRipple) {
  SimulatedInstrument instrument;
  instrument.flickering_ions = 200;
  instrument.wandering_ions = 100;
  instrument.ripple = 0.3;
  ExpectRows(RowsOf(FullScansOf(Dozen(), instrument)), Dozen(), 1);
}

TEST(Rows, AreNotMadeOfConstantIonsThatDipUnderTallPeaks) {
  SimulatedInstrument instrument;
  instrument.background_ions = 300;
  instrument.suppressing_height = 1e5;
  instrument.trap_filling_height = 1e6;
  ExpectRows(RowsOf(FullScansOf(Dozen(), instrument)), Dozen());
}

TEST(Rows, AreNotMadeOfSpikesWhichDoNotSetTheWidthEither) {
  SimulatedInstrument instrument;
  instrument.spikes_per_minute = 100;
  const ResolveResult result = RowsOf(FullScansOf(Dozen(12), instrument));
  ExpectRows(result, Dozen(12));
  EXPECT_NEAR(*result.options.peak_width_seconds, 12, 1.5);
}

TEST(Rows, AreNotMadeOfChemicalNoiseWhichDoesNotSetTheEstimatesEither) {
  SimulatedInstrument instrument;
  instrument.chemical_noise = true;
  std::vector<Analyte> analytes = Dozen();
  for (Analyte& analyte : analytes) analyte.height *= 10;
  const ResolveResult result = RowsOf(FullScansOf(analytes, instrument));
  ExpectRows(result, analytes, 3);
  EXPECT_LT(*result.options.ms1_tolerance_ppm, 30);
  EXPECT_LT(*result.options.relative_noise, 0.1);
}

TEST(Rows, AreNotSplitByAWeakScan) {
  SimulatedInstrument instrument;
  for (const Analyte& analyte : Dozen(6))
    instrument.weak_scan_seconds.push_back(analyte.apex_seconds);
  const ResolveResult result = RowsOf(FullScansOf(Dozen(6), instrument));
  ExpectRows(result, Dozen(6));
  EXPECT_THAT(result.warnings, Contains(HasSubstr("dip at once: 12.")));
  ResolveOptions with_rank;
  with_rank.rank = 12;
  EXPECT_THAT(RowsOf(FullScansOf(Dozen(6), instrument), with_rank).warnings,
              Contains(HasSubstr("dip at once: 12.")));
}

TEST(Rows, AreFoundFromAThirdOfTheUsualWidthToTwentyTimesIt) {
  std::vector<Analyte> analytes = Dozen(6);
  analytes.push_back(PeakOfWidth(101, 480.2, 1e6, 2.1));
  analytes.push_back(PeakOfWidth(300, 495.3, 1e6, 118));
  analytes.push_back(PeakOfWidth(140, 505.3, 3e4, 30));
  ExpectRows(RowsOf(FullScansOf(analytes, {}, 600)), analytes);
}

TEST(Rows, AreMeasuredAboveASwellOfTheirBackground) {
  std::vector<Analyte> analytes = Dozen(4);
  analytes.push_back(PeakOfWidth(110, 490.2, 1e6, 4));
  std::vector<Analyte> with_swell = analytes;
  with_swell.push_back(PeakOfWidth(110, 490.2, 1.1e6, 70));
  SimulatedInstrument instrument;
  instrument.relative_noise = 0.02;
  // The swell rises as far as the peak does, which makes that doubtful.
  ResolveOptions options;
  options.keep_doubtful = true;
  ExpectRows(RowsOf(FullScansOf(with_swell, instrument, 500), options),
             analytes);
}

TEST(Rows, PartIsomersWithHardlyAValleyBetweenThem) {
  std::vector<Analyte> analytes = Dozen(5);
  for (int i = 0; i < 6; ++i) {
    const double seconds = 30 + 30.1 * i;
    analytes.push_back(PeakOfWidth(seconds, 480.2 + 5.3 * i, 2e6, 5));
    analytes.push_back(PeakOfWidth(seconds + (i % 2 == 0 ? 6.4 : -6.4),
                                   480.2 + 5.3 * i, 1e6, 5));
  }
  SimulatedInstrument instrument;
  instrument.relative_noise = 0.03;
  ExpectRows(RowsOf(FullScansOf(analytes, instrument)), analytes);
}

TEST(Estimates, TakeNoBurstsForTheUsualWidth) {
  std::vector<Analyte> analytes = Dozen(8);
  for (int i = 0; i < 30; ++i)
    analytes.push_back(PeakOfWidth(230.3 + 2.8 * i, 600.1 + 3.7 * i, 2e4, 1));
  const ResolveResult result = RowsOf(FullScansOf(analytes, {}, 330));
  ExpectRows(result, Dozen(8));
  for (const WidthAt& width : result.peaks.widths)
    EXPECT_NEAR(width.width_seconds, 8, 1);
}

TEST(Estimates, KeepTheRelativeNoiseThoughTheTallestPeaksAreSaturated) {
  SimulatedInstrument instrument;
  instrument.relative_noise = 0.12;
  std::vector<Scan> scans = FullScansOf(Dozen(8), instrument);
  for (Scan& scan : scans) {
    for (Peak& peak : scan.peaks)
      peak.intensity = std::min(peak.intensity, 6e5);
  }
  EXPECT_NEAR(*RowsOf(scans).options.relative_noise, 0.11, 0.03);
}

TEST(Estimates, FollowAWidthThatGrowsAlongTheRun) {
  std::vector<Analyte> analytes;
  analytes.reserve(40);
  for (int i = 0; i < 40; ++i)
    analytes.push_back(
        PeakOfWidth(20 + 22 * i, 120.1 + 9.37 * i, 1e6, 2 + 0.4 * i));
  const ResolveResult result = RowsOf(FullScansOf(analytes, {}, 940));
  ExpectRows(result, analytes);
  ASSERT_GE(result.peaks.widths.size(), 3);
  for (const auto& [seconds, width] : result.peaks.widths)
    EXPECT_NEAR(width / (2 + 0.4 * (seconds - 20) / 22), 1, 0.2);
}

TEST(Estimates, AreReportedAndGiveWayToOptions) {
  const ResolveResult found = RowsOf(FullScansOf(Dozen()));
  EXPECT_NEAR(*found.options.noise_level, 1000, 100);
  EXPECT_NEAR(*found.options.relative_noise, 0.06, 0.02);
  EXPECT_NEAR(found.peaks.mass_scatter_ppm, 1.5, 0.5);
  EXPECT_EQ(found.options.mass_resolution, MassResolution::kAccurate);
  EXPECT_EQ(found.options.spectrum_mode, SpectrumMode::kCentroid);
  EXPECT_EQ(found.options.ionization, Ionization::kSoft);
  EXPECT_GE(found.peaks.tall_peaks, 12);
  EXPECT_EQ(found.peaks.explained_tall_peaks, found.peaks.tall_peaks);

  ResolveOptions options;
  options.noise_level = 2e4;
  options.mass_resolution = MassResolution::kUnit;
  const ResolveResult told = RowsOf(FullScansOf(Dozen()), options);
  EXPECT_THAT(told.compounds, SizeIs(8));
  EXPECT_TRUE(told.unit_resolution);
}

TEST(Estimates, TakeNoResiduesForTheFloorAndNoCentroidsForAProfile) {
  SimulatedInstrument instrument;
  instrument.stray_peaks = 100;
  std::vector<Scan> scans = FullScansOf(Dozen(), instrument);
  for (Scan& scan : scans) {
    scan.profile = true;
    scan.peaks.push_back({600, 3});
  }
  const ResolveResult result = RowsOf(scans);
  ExpectRows(result, Dozen());
  EXPECT_NEAR(*result.options.noise_level, 1000, 100);
  EXPECT_EQ(result.options.spectrum_mode, SpectrumMode::kCentroid);
}

TEST(UnitResolution, ElectrosprayIsGroupedByMassAndKeepsItsDecimals) {
  SimulatedInstrument instrument;
  instrument.unit_resolution = true;
  instrument.background_ions = 0;
  std::vector<Analyte> analytes = Dozen();
  analytes[2].sodium_ratio = 0.3;
  // It elutes with that one, and is no ion of it.
  analytes.push_back(PeakOfWidth(analytes[2].apex_seconds, 333.3, 1e6, 3));
  const ResolveResult result = RowsOf(FullScansOf(analytes, instrument));
  EXPECT_TRUE(result.unit_resolution);
  EXPECT_EQ(result.options.ionization, Ionization::kSoft);
  EXPECT_EQ(result.options.grouping, Grouping::kMass);
  ExpectRows(result, analytes, 0, 0.1);
  EXPECT_EQ(
      std::ranges::count(result.compounds, "[M+H]+", &Compound::annotation), 1);
}

TEST(UnitResolution, IsRecognisedFromMassesThatMoveOnlyNowAndThen) {
  // In steps that are no round number.
  constexpr double kStepDa = 0.0637;
  SimulatedInstrument instrument;
  instrument.ms1_ppm = 45;
  std::vector<Scan> scans = FullScansOf(Dozen(), instrument);
  for (Scan& scan : scans) {
    for (Peak& peak : scan.peaks)
      peak.mz = kStepDa * std::round(peak.mz / kStepDa);
  }
  EXPECT_TRUE(RowsOf(scans).unit_resolution);
}

TEST(UnitResolution, IdentifyNamesItsCompoundsAndSaysWhatThatRestsOn) {
  SimulatedInstrument instrument;
  instrument.unit_resolution = true;
  const Spectrum fragments = {{110.07, 0.2}, {138.07, 0.5}, {163.05, 0.1}};
  const Library library("library",
                        {Reference("caffeine", 195.0877, fragments)});
  const IdentifyResult result = UnmixAndName(
      Record({Eluting(20, 195.0877, 2e6, fragments)}, instrument), library);
  ASSERT_THAT(result.compounds, SizeIs(1));
  ASSERT_NE(result.compounds[0].match(), nullptr);
  EXPECT_THAT(result.warnings, Contains(HasSubstr("unit resolution")));
}

// A dozen compounds, and a bump that doubles a noisy constant ion.
std::vector<Scan> RunWithADoubtfulPeak() {
  std::vector<Analyte> analytes = Dozen();
  analytes.push_back(PeakOfWidth(120, 500.25, 1e5, 1e5));
  analytes.push_back(PeakOfWidth(120, 500.25, 1e5, 3));
  for (const size_t i : {12, 13}) analytes[i].isotope_ratio = 0;
  SimulatedInstrument instrument;
  instrument.relative_noise = 0.2;
  return FullScansOf(analytes, instrument);
}

TEST(Quality, DoubtfulRowsAreCountedAndKeptOnRequest) {
  const ResolveResult plain = RowsOf(RunWithADoubtfulPeak());
  EXPECT_THAT(plain.compounds, SizeIs(12));
  EXPECT_GE(plain.peaks.doubtful_compounds, 1);
  ResolveOptions options;
  options.keep_doubtful = true;
  const ResolveResult all = RowsOf(RunWithADoubtfulPeak(), options);
  EXPECT_THAT(all.compounds, SizeIs(12 + plain.peaks.doubtful_compounds));
  for (const Compound& row : all.compounds) {
    EXPECT_EQ((row.quality < 0.5), (row.mz > 480)) << row.mz;
    EXPECT_EQ((row.signal_to_noise < 10), (row.mz > 480)) << row.mz;
  }
  options = {};
  options.min_quality = 0;
  EXPECT_THAT(RowsOf(RunWithADoubtfulPeak(), options).compounds,
              SizeIs(all.compounds.size()));
}

TEST(Quality, AMinimumHeightLeavesOutAndCounts) {
  ResolveOptions options;
  options.min_height = 1e6;
  const ResolveResult result = RowsOf(FullScansOf(Dozen()), options);
  EXPECT_THAT(result.compounds, SizeIs(4));
  EXPECT_EQ(result.peaks.low_compounds, 8);
  EXPECT_THAT(result.warnings, IsEmpty());
  options.min_height = 1e9;
  EXPECT_THAT(RowsOf(FullScansOf(Dozen()), options).warnings,
              Contains(HasSubstr("--min-height")));
}

TEST(Quality, ARowThatIsLeftOutStillKeepsItsFragmentsFromItsNeighbour) {
  IdentifyOptions options;
  options.min_height = 1e6;
  const IdentifyResult result = Value(Unmix(
      Record({Eluting(20, 250.1, 2e6, {{91.054, 0.3}, {120.081, 0.2}}),
              Eluting(21.5, 255.2, 5e5, {{105.07, 0.5}, {133.101, 0.4}})}),
      options));
  ASSERT_THAT(result.compounds, SizeIs(1));
  EXPECT_THAT(MainMasses(result.compounds[0].ms2),
              testing::ElementsAre(91, 120));
}

TEST(SelfCheck, NamesTheTallestPeakThatIsLeftAndTheFlagToTry) {
  std::vector<Analyte> analytes = Dozen();
  analytes[5].height = 9e6;
  const auto warnings_with = [&](auto PeakOptions::*option, double value) {
    ResolveOptions options;
    options.*option = value;
    const ResolveResult result = RowsOf(FullScansOf(analytes), options);
    EXPECT_LT(result.peaks.explained_tall_peaks, result.peaks.tall_peaks / 2);
    return result.warnings;
  };
  EXPECT_THAT(warnings_with(&PeakOptions::peak_width_seconds, 40),
              Contains(AllOf(HasSubstr("m/z 285.17"), HasSubstr("at 1"),
                             HasSubstr("Try --peak-width-seconds 3"))));
  EXPECT_THAT(warnings_with(&PeakOptions::noise_level, 5e6),
              Contains(HasSubstr("Try --noise-level 1")));
  EXPECT_THAT(warnings_with(&PeakOptions::ms1_tolerance_ppm, 0.1),
              Contains(ContainsRegex("Try --ms1-tolerance-ppm (9|1[0-2])[.]")));
}

TEST(SelfCheck, SaysWhenTheInstrumentHasSmoothedItsNoiseIntoPeaks) {
  std::vector<Analyte> strays;
  strays.reserve(150);
  for (int i = 0; i < 150; ++i)
    strays.push_back(PeakOfWidth(15 + 1.4 * i, 110.1 + 2.53 * i, 3e5, 6));
  SimulatedInstrument smoothing;
  smoothing.relative_noise = 0.003;
  EXPECT_THAT(RowsOf(FullScansOf(strays, smoothing)).warnings,
              Contains(HasSubstr("smoothed in time")));
  EXPECT_THAT(RowsOf(FullScansOf(strays)).warnings, IsEmpty());
}

TEST(SelfCheck, EstimatesAgainWhenTheTallestPeaksAreMissed) {
  // Most peaks have steady masses, but those of the tallest scatter widely.
  std::vector<Analyte> analytes = Dozen();
  std::vector<Scan> scans = FullScansOf(analytes);
  SimulatedInstrument saturated;
  saturated.ms1_ppm = 40;
  saturated.background_ions = saturated.stray_peaks = 0;
  const std::vector<Analyte> tallest = {PeakOfWidth(65, 700.3, 1e8, 3),
                                        PeakOfWidth(130, 800.3, 1e8, 3),
                                        PeakOfWidth(190, 900.3, 1e8, 3)};
  const std::vector<Scan> more = FullScansOf(tallest, saturated);
  for (size_t i = 0; i < scans.size(); ++i)
    std::ranges::copy(more[i].peaks, std::back_inserter(scans[i].peaks));
  std::ranges::copy(tallest, std::back_inserter(analytes));
  const ResolveResult result = RowsOf(scans);
  EXPECT_GT(*result.options.ms1_tolerance_ppm, 100);
  ExpectRows(result, analytes, 3, 0.1);
}

}  // namespace
}  // namespace unmix::test
