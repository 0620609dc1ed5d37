// What makes one compound, and how it gets its name.

#include <map>

#include "tests/core/runs.h"

namespace unmix::test {
namespace {

using ::testing::Contains;
using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::IsEmpty;
using ::testing::Pair;

// C14H22N2O.
constexpr double kAmideMz = 235.18049;

Spectrum AmideFragments() {
  return {{58.0651, 0.05}, {86.0964, 0.3}, {120.0808, 0.1}};
}

std::vector<Scan> RecordAmide(double sodium_ratio = 0) {
  Analyte analyte = Eluting(20, kAmideMz, 2e6, AmideFragments());
  analyte.sodium_ratio = sodium_ratio;
  return Record({analyte});
}

double EntropyOf(const Spectrum& a, const Spectrum& b) {
  return PreparedSpectrum(a, 1000, 0.01, Measure::kEntropy)
      .CompareTo(PreparedSpectrum(b, 1000, 0.01, Measure::kEntropy))
      .score;
}

std::map<int, std::string> AnnotationsOf(const Compound& compound) {
  std::map<int, std::string> annotations;
  for (const Ion& ion : compound.ions) {
    if (ion.isotope == 0)
      annotations[static_cast<int>(std::lround(ion.mz))] = ion.annotation;
  }
  return annotations;
}

TEST(Compounds, HoldTheirAdductsMultimersAndInSourceFragments) {
  Analyte parent =
      Eluting(20, 268.1040, 2e6, {{136.0618, 0.5}, {119.0352, 0.05}});
  parent.sodium_ratio = 0.2;
  const IdentifyResult result =
      Value(Unmix(Record({parent, Eluting(20, 136.0618, 6e5, {{94.04, 0.1}}),
                          Eluting(20, 2 * 268.1040 - kProtonMass, 1e5, {}),
                          Eluting(20, 410.2, 5e5, {{200.1, 0.3}})})));
  ASSERT_EQ(result.compounds.size(), 2);
  const Compound& compound =
      *std::ranges::min_element(result.compounds, {}, &Compound::mz);
  EXPECT_NEAR(compound.mz, 268.104, 0.002);
  EXPECT_THAT(AnnotationsOf(compound),
              ElementsAre(Pair(136, "[M+H-132.042]+"), Pair(268, "[M+H]+"),
                          Pair(290, "[M+Na]+"), Pair(535, "[2M+H]+")));
  EXPECT_THAT(MainMasses(compound.ms2), ElementsAre(119, 136));
  const ProfilePoint top =
      std::ranges::max(compound.profile, {}, &ProfilePoint::level);
  EXPECT_NEAR(top.seconds, 20, 0.5);
  EXPECT_NEAR(top.level, 1, 0.05);
}

TEST(Compounds, ANeighbourWithTheMassOfAFragmentStaysApart) {
  EXPECT_EQ(Value(Unmix(Record({Eluting(20, 268.1040, 2e6, {{136.0618, 0.5}}),
                                Eluting(20.8, 136.0618, 6e5, {{94.04, 0.1}})})))
                .compounds.size(),
            2);
}

TEST(Compounds, IsomersUnderOnePeakAreToldApartByTheirFragments) {
  const Spectrum first = {
      {93.070, 0.1}, {103.054, 0.03}, {124.112, 0.3}, {260.164, 0.02}};
  const Spectrum second = {
      {93.070, 0.1}, {142.123, 0.2}, {168.102, 0.05}, {200.107, 0.04}};
  for (const auto& [gap, ratio] :
       {std::pair(1.0, 1.0), {1.5, 0.4}, {1.2, 3.0}, {2.0, 0.3}, {4.0, 0.4}}) {
    for (const uint64_t seed : {1, 2, 3}) {
      SCOPED_TRACE(testing::Message()
                   << gap << " s apart at 1 to " << ratio << ", seed " << seed);
      const IdentifyResult result =
          Value(Unmix(Record({Eluting(19, 290.1751, 2e6, first),
                              Eluting(19 + gap, 290.1751, 2e6 * ratio, second),
                              Eluting(8, 200.1, 4e6, {{70, 0.1}}),
                              Eluting(32, 400.1, 4e6, {{70, 0.1}})},
                             {}, seed)));
      ASSERT_EQ(result.compounds.size(), 4);
      const Compound& early = result.compounds[1];
      const Compound& late = result.compounds[2];
      EXPECT_NEAR(early.rt_seconds, 19, 0.4);
      EXPECT_NEAR(late.rt_seconds, 19 + gap, 0.4);
      EXPECT_NEAR(std::log(late.height / early.height / ratio), 0, 0.5);
      // The raw spectrum holds both in about equal parts.
      EXPECT_GT(EntropyOf(early.ms2, first), 0.95);
      EXPECT_GT(EntropyOf(late.ms2, second), 0.95);
    }
  }
}

TEST(Compounds, FragmentsOfACompoundThatMs1MissesGoToNobody) {
  std::vector<Scan> run = Record(
      {Eluting(20, 320.1, 2e6, {{105.07, 0.02}, {150.1, 0.2}}),
       Eluting(18.3, 335.2, 2e6, {{105.07, 0.3}, {170.1, 0.1}, {190.1, 0.1}})});
  for (Scan& scan : run) {
    if (scan.ms_level == 1)
      std::erase_if(scan.peaks, [](const Peak& peak) {
        return peak.mz > 335 && peak.mz < 338;
      });
  }
  const IdentifyResult result = Value(Unmix(run));
  ASSERT_EQ(result.compounds.size(), 1);
  const Compound& compound = result.compounds[0];
  EXPECT_NEAR(compound.height, 2e6, 2e5);
  EXPECT_LT(IntensityAt(compound.ms2, 105.07),
            0.3 * IntensityAt(compound.ms2, 150.1));
  EXPECT_EQ(IntensityAt(compound.ms2, 170.1), 0);
}

TEST(Compounds, ASaturatedPeakKeepsItsIsotopesAndFragments) {
  std::vector<Scan> run =
      Record({Eluting(20, 279.093, 2e7, {{77.039, 0.05}, {201.046, 0.2}})});
  for (Scan& scan : run) {
    for (Peak& peak : scan.peaks)
      peak.intensity /= 1 + (scan.ms_level == 1 ? peak.intensity / 8e6 : 0);
  }
  const IdentifyResult result = Value(Unmix(run));
  ASSERT_EQ(result.compounds.size(), 1);
  EXPECT_NEAR(result.compounds[0].mz, 279.093, 0.002);
  EXPECT_THAT(MainMasses(result.compounds[0].ms2), ElementsAre(77, 201));
}

TEST(Compounds, NoneIsLostOrDoubledAtTheEdgeOfASegment) {
  // Every 0.7 s for many segments, so that some lie at each edge.
  std::vector<Analyte> analytes;
  analytes.reserve(400);
  for (int i = 0; i < 400; ++i)
    analytes.push_back(Eluting(8 + 0.7 * i, 130.3 + (i * 37 % 380) + 0.001 * i,
                               1e6, {{55.3 + 0.17 * i, 0.2}}));
  Context context;
  const IdentifyResult result =
      Value(Unmix(Value(RecordRun(analytes, {}, 300, 1, context))));
  ASSERT_EQ(result.compounds.size(), analytes.size());
  for (size_t i = 0; i < analytes.size(); ++i) {
    EXPECT_NEAR(result.compounds[i].mz, analytes[i].mz, 0.003) << i;
    EXPECT_NEAR(
        IntensityAt(result.compounds[i].ms2, analytes[i].fragments[0].mz),
        2.3e5, 6e4)
        << i;
  }
}

TEST(Names, IsomersThatMatchAlikeAreShownAsSuch) {
  Spectrum similar = AmideFragments();
  similar[0].intensity *= 2;
  const Library library(
      "library", {Reference("unlike", kAmideMz,
                            {{58.0651, 1}, {86.0964, 1}, {99, 2}}, "C14H22N2O"),
                  Reference("alike", kAmideMz, similar, "C14H22N2O"),
                  Reference("true", kAmideMz, AmideFragments(), "C14H22N2O"),
                  Reference("True", kAmideMz, similar, "C14H22N2O")});
  IdentifyOptions options;
  const auto ranked = [&] {
    std::vector<std::pair<std::string, bool>> names;
    const IdentifyResult result = UnmixAndName(RecordAmide(), library, options);
    for (const auto& [match, ambiguous] : result.compounds.at(0).candidates)
      names.emplace_back(match.record->name, ambiguous);
    return names;
  };
  EXPECT_THAT(ranked(), ElementsAre(Pair("true", true), Pair("alike", true),
                                    Pair("unlike", false)));
  options.max_candidates = 1;
  EXPECT_THAT(ranked(), ElementsAre(Pair("true", true), Pair("alike", true)));
}

TEST(Names, TheIsotopePatternDecidesBetweenEqualSpectra) {
  const Library library(
      "library",
      {Reference("brominated", kAmideMz, AmideFragments(), "C8H15BrN2O"),
       Reference("true", kAmideMz, AmideFragments(), "C14H22N2O")});
  const std::vector<RankedMatch> candidates =
      UnmixAndName(RecordAmide(), library).compounds.at(0).candidates;
  ASSERT_EQ(candidates.size(), 2);
  EXPECT_EQ(candidates[0].match.record->name, "true");
  EXPECT_EQ(candidates[0].match.score, candidates[0].match.similarity.score);
  EXPECT_GT(candidates[0].match.isotope_score, 0.9);
  EXPECT_NEAR(candidates[1].match.score,
              0.7 * candidates[1].match.similarity.score, 1e-9);
}

TEST(Names, AGuessedAdductLowersARecordButNeverVetoesIt) {
  const Library library("library", {Reference("potassium adduct", kAmideMz,
                                              AmideFragments(), "", "[M+K]+")});
  const IdentifyResult alone = UnmixAndName(RecordAmide(), library);
  EXPECT_EQ(alone.counts.named, 1);
  EXPECT_EQ(alone.compounds.at(0).annotation, "[M+K]+");
  const IdentifyResult with_sodium = UnmixAndName(RecordAmide(0.3), library);
  ASSERT_EQ(with_sodium.counts.named, 1);
  EXPECT_NEAR(with_sodium.compounds[0].match()->score /
                  alone.compounds[0].match()->score,
              0.85, 0.02);
  // Between equal spectra, the guess decides.
  const Library both(
      "both",
      {Reference("potassium adduct", kAmideMz, AmideFragments(), "", "[M+K]+"),
       Reference("protonated", kAmideMz, AmideFragments(), "", "[M+H]+")});
  EXPECT_EQ(UnmixAndName(RecordAmide(0.3), both)
                .compounds.at(0)
                .match()
                ->record->name,
            "protonated");
}

TEST(Names, RetentionTimesCountOnlyOnRequest) {
  LibraryRecord late = Reference("late", kAmideMz, AmideFragments());
  late.rt_seconds = 35;
  LibraryRecord timely =
      Reference("timely", kAmideMz, {{86.0964, 1}, {120.0808, 1}});
  timely.rt_seconds = 22;
  const Library library("library", {late, timely});
  EXPECT_EQ(UnmixAndName(RecordAmide(), library)
                .compounds.at(0)
                .match()
                ->record->name,
            "late");
  IdentifyOptions options;
  options.rt_tolerance_seconds = 5;
  const std::vector<RankedMatch> candidates =
      UnmixAndName(RecordAmide(), library, options).compounds.at(0).candidates;
  ASSERT_EQ(candidates.size(), 1);
  EXPECT_NEAR(candidates[0].match.rt_error_seconds.value(), -2, 0.3);
}

TEST(Names, OnePeakGivesALesserName) {
  const Library one_peak(
      "library", {Reference("one", kAmideMz, {{86.0964, 1}, {kAmideMz, 1}})});
  const IdentifyResult result = UnmixAndName(RecordAmide(), one_peak);
  ASSERT_EQ(result.counts.named, 1);
  const Match& match = *result.compounds.at(0).match();
  EXPECT_DOUBLE_EQ(match.score, 0.9 * match.similarity.score);
  IdentifyOptions options;
  options.min_matched_peaks = 2;
  EXPECT_EQ(UnmixAndName(RecordAmide(), one_peak, options).counts.named, 0);
}

TEST(Names, OneIsAcceptedIfItBeatsEnoughDecoys) {
  const auto search = [](int others) {
    std::vector records = {Reference("true", kAmideMz, AmideFragments())};
    for (int i = 0; i < others; ++i)
      records.push_back(Reference("other " + std::to_string(i),
                                  kAmideMz + 1 + i, {{55.5, 1}}));
    return UnmixAndName(RecordAmide(), Library("library", records));
  };
  EXPECT_EQ(search(100).compounds.at(0).q_value, 0.01);
  EXPECT_EQ(search(25).compounds.at(0).q_value, 0.04);
  const IdentifyResult untested = search(0);
  EXPECT_EQ(untested.compounds.at(0).q_value, 1);
  EXPECT_THAT(untested.warnings, Contains(HasSubstr("No name reaches")));
}

TEST(Names, SurviveACalibrationThatIsOff) {
  Context context;
  SwathSimulation simulation = Value(SimulateSwath({}, context));
  const Library library("library", simulation.library);
  const IdentifyResult calibrated = UnmixAndName(simulation.run, library);
  EXPECT_THAT(calibrated.warnings, IsEmpty());
  for (Scan& scan : simulation.run) {
    for (Peak& peak : scan.peaks) peak.mz *= 1 + 20e-6;
  }
  const IdentifyResult result = UnmixAndName(simulation.run, library);
  EXPECT_NEAR(result.counts.named, calibrated.counts.named, 2);
  EXPECT_THAT(result.warnings,
              Contains(HasSubstr("MS2 masses seem to be off by +20 ppm")));
}

TEST(Targets, AnAdductGetsItsCompoundsName) {
  const Library library("library",
                        {Reference("true", kAmideMz, AmideFragments())});
  IdentifyOptions options;
  options.targets = {{"sodiated", kAmideMz + 21.98194, {}}};
  EXPECT_EQ(UnmixAndName(RecordAmide(0.3), library, options).counts.named, 1);
}

TEST(Targets, NarrowTheResultAndReachFainterPeaks) {
  Analyte sodiated = Eluting(10, 300.1, 1e6, {{150.1, 0.2}});
  sodiated.sodium_ratio = 0.3;
  const std::vector<Scan> run = Record(
      {sodiated, Eluting(20, 400.2, 1e6, {}), Eluting(30, 250.1, 4200, {})});
  EXPECT_EQ(Value(Unmix(run)).compounds.size(), 2);
  IdentifyOptions options;
  options.targets = {
      {"sodiated", 322.082, 12}, {"elsewhen", 400.2, 35}, {"faint", 250.1, {}}};
  const IdentifyResult result = Value(Unmix(run, options));
  ASSERT_EQ(result.compounds.size(), 2);
  EXPECT_NEAR(result.compounds[0].mz, 322.082, 0.002);
  EXPECT_EQ(result.compounds[0].annotation, "[M+Na]+");
  EXPECT_THAT(result.compounds[1].targets, ElementsAre(2));
  EXPECT_THAT(result.compounds[1].ms2, IsEmpty());
  EXPECT_THAT(result.missing_targets, ElementsAre(1));
  EXPECT_THAT(result.warnings, Contains(HasSubstr("elsewhen")));
}

}  // namespace
}  // namespace unmix::test
