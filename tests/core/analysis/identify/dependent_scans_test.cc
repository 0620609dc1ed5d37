// Identification from scans of single precursors: data-dependent or targeted.

#include <cmath>
#include <utility>
#include <vector>

#include "tests/core/analysis/identify/acquisitions.h"

namespace unmix::test {
namespace {

using ::testing::Contains;
using ::testing::ElementsAre;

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

TEST(Acquisitions, DataDependentScansGoToTheCompoundThatWasSelected) {
  std::vector<Scan> run = RecordPair();
  std::erase_if(run, [](const Scan& scan) { return scan.ms_level == 2; });
  run.push_back(
      Selecting(17.5, 320.1, 1, {{77, 1e3}, {91.054, 2e4}, {150.1, 4e4}}));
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

double LevelOf(const Analyte& analyte, double seconds) {
  const double offset = seconds - analyte.apex_seconds;
  return analyte.height *
         std::exp(-0.5 * std::pow(offset / (offset < 0 ? analyte.rise_seconds
                                                       : analyte.fall_seconds),
                                  2));
}

// What the window lets in of the analytes is fragmented.
Scan Fragmenting(const std::vector<Analyte>& analytes, double seconds,
                 double mz) {
  Spectrum peaks = {{30, 1000}};
  for (const Analyte& analyte : analytes) {
    for (const Peak& fragment : analyte.fragments) {
      if (std::abs(analyte.mz - mz) < 0.7)
        peaks.push_back(
            {fragment.mz, fragment.intensity * LevelOf(analyte, seconds)});
    }
  }
  SortByMz(peaks);
  return Selecting(seconds, mz, 1.4, peaks);
}

TEST(DependentScans, AllOfACompoundsCount) {
  std::vector<Scan> run = FullScansOf({Eluting(20, 320.1, 1e6, {})});
  // As at two energies.
  run.push_back(Selecting(19.9, 320.1, 1, {{30, 1e3}, {250.1, 2e5}}));
  run.push_back(Selecting(20.1, 320.1, 1, {{30, 1e3}, {91.054, 2e5}}));
  const Compound compound = CompoundNear(Value(Unmix(run)).compounds, 320.1);
  EXPECT_THAT(MainMasses(compound.ms2), ElementsAre(91, 250));
  EXPECT_NEAR(IntensityAt(compound.ms2, 91.054), 1e5, 1e4);
  EXPECT_GT(compound.precursor_purity, 0.98);
}

TEST(DependentScans, LoseWhatACoIsolatedNeighbourAddsIfTheirRatioChanges) {
  const std::vector<Analyte> pair = {
      Eluting(20, 320.1, 1e6, {{150.1, 0.2}}),
      Eluting(21.5, 320.4, 2e6, {{120.08, 0.2}})};
  const auto unmix =
      [&](const std::vector<std::pair<double, double>>& selections) {
        std::vector<Scan> run = FullScansOf(pair);
        for (const auto& [seconds, mz] : selections)
          run.push_back(Fragmenting(pair, seconds, mz));
        return CompoundNear(Value(Unmix(run)).compounds, 320.1);
      };
  // In its own scans, or between its own and the neighbour's.
  for (const double second_mz : {320.1, 320.4}) {
    const Compound compound = unmix({{20, 320.1}, {22.6, second_mz}});
    EXPECT_THAT(MainMasses(compound.ms2), ElementsAre(150)) << second_mz;
    EXPECT_NEAR(IntensityAt(compound.ms2, 150.1), 2e5, 4e4);
  }
  // One scan cannot be unmixed, and only the purity says so.
  const Compound alone = unmix({{20, 320.1}});
  EXPECT_THAT(MainMasses(alone.ms2), ElementsAre(120, 150));
  EXPECT_NEAR(*alone.precursor_purity, 1e6 / (1e6 + LevelOf(pair[1], 20)),
              0.06);
}

}  // namespace
}  // namespace unmix::test
