// What a laboratory relies on in a study's table: its rows, areas and times.

#include <algorithm>
#include <array>
#include <cmath>
#include <tuple>
#include <vector>

#include "core/analysis/study/shared_decision.h"
#include "tests/core/studies.h"

namespace unmix::test {
namespace {

using ::testing::Contains;
using ::testing::Each;
using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::IsEmpty;
using ::testing::Not;
using enum Presence;

TEST_F(StudyTest, AnIsolatedPeakHasTheAreaThatItHasInItsRunAlone) {
  std::vector<double> alone;
  // One run has it twice as wide, and one with a long tail.
  for (const auto& [front, tail] :
       {std::pair{1.2, 1.5}, {1.2, 1.5}, {2.4, 3.0}, {1.2, 3.0}}) {
    const std::vector<Scan> run = RecordNext(WithBystanders(
        {{30, front, tail, 320.1, 1e6, 0.19, 0, {{150.1, 0.3}}}}));
    Add(run);
    for (const Compound& compound : Value(Unmix(run)).compounds) {
      if (std::abs(compound.mz - 320.1) < 0.003) alone.push_back(compound.area);
    }
  }
  ASSERT_EQ(alone.size(), 4);
  EXPECT_NEAR(alone[2] / alone[0], 2, 0.15);
  const StudyResult result = Value(Finish());
  const AreaRow& row = AreasOf(result, TheCompoundAt(result, 320.1));
  for (size_t r = 0; r < alone.size(); ++r)
    EXPECT_NEAR(row.measurements[r].area / alone[r], 1, 0.01) << r;
}

TEST_F(StudyTest, ARowHasTheTimeOfTheFirstRunsPeakAndTheMedianOfAll) {
  for (const double seconds : {28.5, 30.0, 30.2, 30.4, 30.5})
    Add(RecordNext(WithBystanders({Eluting(seconds, 320.1, 1e6, {})})));
  const StudyResult result = Value(Finish());
  const Compound& compound = TheCompoundAt(result, 320.1);
  EXPECT_NEAR(compound.rt_seconds, 28.5, 0.2);
  EXPECT_NEAR(AreasOf(result, compound).MedianSeconds().value(), 30.2, 0.2);
}

TEST_F(StudyTest, TheOrderOfTheLaterRunsChangesNoRow) {
  for (int r = 0; r < 5; ++r) Add(RecordNext(Crowd()));
  const auto rows = [&] {
    const StudyResult result = Value(Finish());
    std::vector<std::tuple<double, double, double, size_t>> all;
    for (const Compound& compound : CompoundsOf(result))
      all.emplace_back(compound.mz, compound.rt_seconds, compound.area,
                       compound.ms2.size());
    return all;
  };
  const auto before = rows();
  EXPECT_GE(before.size(), 36);
  std::reverse(runs_.begin() + 1, runs_.end());
  EXPECT_EQ(rows(), before);
}

TEST_F(StudyTest, AFilledCellSaysHowSureItIs) {
  for (const double height : {2e6, 1400.0, 2400.0})
    Add(RecordNext(WithBystanders({Eluting(30, 320.1, height, {})})));
  const StudyResult result = Value(Finish());
  const Compound& compound = TheCompoundAt(result, 320.1);
  ASSERT_THAT(PresencesOf(result, compound),
              ElementsAre(kDetected, kFilled, kFilled));
  const std::vector<Measurement>& cells =
      AreasOf(result, compound).measurements;
  EXPECT_GT(cells[1].signal_to_noise, 0);
  EXPECT_GT(cells[2].signal_to_noise, cells[1].signal_to_noise);
  EXPECT_GT(cells[0].signal_to_noise, 10 * cells[2].signal_to_noise);
}

TEST_F(StudyTest, AFaintTargetOfOneRunInTwelveIsReported) {
  for (int r = 0; r < 12; ++r)
    Add(RecordNext(
        WithBystanders({Eluting(30, 320.1, r == 7 ? 9000 : 1, {})})));
  EXPECT_THAT(CompoundsAt(Value(Finish()), 320.1), IsEmpty());
  std::get<IdentifyOptions>(options_.analysis).targets = {
      {"sought", 320.1, {}}};
  options_.min_detected_share = 0.5;
  const StudyResult result = Value(Finish());
  EXPECT_EQ(PresencesOf(result, TheCompoundAt(result, 320.1))[7], kDetected);
  EXPECT_THAT(WarningsOf(result), Not(Contains(HasSubstr("sought"))));
}

TEST_F(StudyTest, TheLeastDetectedShareIsOfAnyOneClass) {
  for (int r = 0; r < 6; ++r)
    Add(RecordNext(WithBystanders(
            {Eluting(28, 320.1, r < 2 ? 1e6 : 1, {}),
             Eluting(32, 391.28, r == 1 || r == 2 ? 1e6 : 1, {})})))
        .class_name = r < 2 ? "treated" : "control";
  EXPECT_EQ(CompoundsAt(Value(Finish()), 391.28).size(), 1);
  options_.min_detected_share = 0.75;
  const StudyResult result = Value(Finish());
  EXPECT_EQ(CompoundsAt(result, 320.1).size(), 1);
  EXPECT_THAT(CompoundsAt(result, 391.28), IsEmpty());
}

TEST_F(StudyTest, StandardsInSolventAreNeitherMisfitsNorTheReference) {
  for (int r = 0; r < 4; ++r)
    Add(RecordNext(WithBystanders({}))).class_name = "Standard mix";
  for (int r = 0; r < 3; ++r) Add(RecordNext(Crowd()));
  const StudyResult result = Value(Finish());
  EXPECT_GE(result.reference_run, 4);
  EXPECT_THAT(MisfitsOf(result), Each(std::nullopt));
}

TEST_F(StudyTest, AnIonThatARunLacksDoesNotEraseItsCompoundThere) {
  instrument_.windows = 0;
  instrument_.cycle_seconds = 0.3;
  ResolveOptions by_shape;
  by_shape.grouping = Grouping::kShape;
  options_.analysis = by_shape;
  for (const double height : {3e7, 2e7, 2e7}) {
    Spectrum ions = {{169.1, 1}, {168.1, 0.6}, {77.0, 0.2}, {51.0, 0.1}};
    if (!runs_.empty()) ions.push_back({221.1, 0.2});
    std::vector<Analyte> analytes;
    for (const auto& [mz, share] : ions)
      analytes.push_back({30, 1.2, 1.5, mz, share * height, 0, 0, {}});
    Add(RecordNext(WithBystanders(analytes)));
  }
  const StudyResult result = Value(Finish());
  EXPECT_NEAR(TheCompoundAt(result, 169.1).height, 3e7, 6e6);
}

TEST_F(StudyTest, ARunThatSeemsOfAnotherKindIsReadAsTheOthersAre) {
  instrument_.windows = 0;
  options_.analysis = ResolveOptions();
  for (int r = 0; r < 3; ++r) {
    std::vector<Scan> run = RecordNext(Crowd());
    for (Scan& scan : run) {
      for (Peak& peak : scan.peaks)
        peak.mz = r == 1 ? peak.mz : std::round(10 * peak.mz) / 10;
    }
    Add(run);
  }
  const StudyResult result = Value(Finish());
  EXPECT_THAT(WarningsOf(result),
              Contains(testing::AllOf(HasSubstr("run1"),
                                      HasSubstr("--mass-resolution"))));
  EXPECT_LE(CompoundsOf(result).size(), 46);
  EXPECT_GE(result.areas.CountsIn(1)[0], 34);
}

TEST(SharedDecision, RunsWithFewClearPeaksFollowTheOthers) {
  std::vector<RunRecord> records(4);
  records[0].kind.ionization = records[2].kind.ionization =
      Ionization::kElectronImpact;
  records[0].peaks.clear_peaks = records[2].peaks.clear_peaks = 3;
  records[1].peaks.clear_peaks = 200;
  records[3].error = "damaged";
  const SharedDecision decision = DecideForAll(records);
  EXPECT_EQ(decision.kind.ionization, Ionization::kSoft);
  EXPECT_THAT(decision.dissenting, ElementsAre(0, 2));
}

}  // namespace
}  // namespace unmix::test
