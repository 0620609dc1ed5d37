// What GC-MS instruments and crowded runs do to peaks.

#include "tests/core/gc_runs.h"

namespace unmix::test {
namespace {

using ::testing::Contains;
using ::testing::HasSubstr;
using ::testing::IsEmpty;

Quadrupole Accurate() {
  return {.axis = [](double mz) { return mz; }, .scatter_da = 2e-4};
}

TEST(GcPeaks, ElectronImpactIsKnownByItsSpectraWhereverTheScanBegins) {
  for (const Quadrupole& instrument : {Quadrupole(), Accurate()}) {
    for (const int low_mz : {41, 85, 120}) {
      SCOPED_TRACE(testing::Message() << instrument.axis(low_mz));
      const ResolveResult result =
          ResolveGc(RecordGc(AmongOthers({}, low_mz), instrument));
      EXPECT_EQ(result.options.ionization, Ionization::kElectronImpact);
      EXPECT_EQ(result.compounds.size(), 6);
      EXPECT_THAT(result.warnings, IsEmpty());
    }
  }
}

TEST(GcPeaks, TheSkewOfAScanIsMeasuredAndUndone) {
  for (const double skew : {-1.5e-3, 0.0, 1.5e-3}) {
    SCOPED_TRACE(skew);
    const ResolveResult result = ResolveGc(
        RecordGc(AmongOthers({{30, 5e6, FragmentsOf(1)}}),
                 {.cycle_seconds = 0.45, .skew_seconds_per_da = skew}));
    EXPECT_NEAR(result.options.skew_ms_per_da.value(), 1000 * skew, 0.2);
    ASSERT_EQ(result.compounds.size(), 7);
    EXPECT_GT(LikenessOf(result.compounds[3], FragmentsOf(1)), 0.995);
  }
}

TEST(GcPeaks, AMassAxisThatIsOffIsCorrectedWithAWarning) {
  const ResolveResult result = ResolveGc(
      RecordGc(AmongOthers({{30, 1e6, FragmentsOf(1)}}),
               {.axis = [](double mz) { return std::round(mz) * 1.004; }}));
  ASSERT_EQ(result.compounds.size(), 7);
  EXPECT_GT(LikenessOf(result.compounds[3], FragmentsOf(1)), 0.99);
  EXPECT_THAT(result.warnings, Contains(HasSubstr("mass axis is off")));
}

TEST(GcPeaks, BleedAndTheSolventFrontAreBackground) {
  const Volatile bleed = {
      90, 1e5, {{207, 1}, {208, 0.2}, {281, 0.5}, {355, 0.1}}, 30, 30};
  const Volatile solvent = {
      -2, 2e7, {{49, 1}, {51, 0.3}, {84, 0.6}, {86, 0.4}}, 5, 5};
  const ResolveResult result =
      ResolveGc(RecordGc(AmongOthers({bleed, solvent})));
  ASSERT_EQ(result.compounds.size(), 6);
  for (size_t i = 0; i < 6; ++i)
    EXPECT_GT(LikenessOf(result.compounds[i], FragmentsOf(101 + i)), 0.95) << i;
}

TEST(GcPeaks, AnOverloadedPeakIsOneCompoundWithAllItsArea) {
  for (const auto& [front, tail] : {std::pair{3.0, 0.4}, {0.6, 2.5}}) {
    SCOPED_TRACE(front);
    const Volatile planted = {30, 3e7, FragmentsOf(1), front, tail};
    const std::vector<Compound> found =
        InTheMiddle(ResolveGc(RecordGc(AmongOthers({planted}))).compounds);
    ASSERT_EQ(found.size(), 1);
    EXPECT_NEAR(
        found[0].area / planted.area() / ShareAt(planted.ions, found[0].mz), 1,
        0.05);
  }
}

TEST(GcPeaks, AClippedPeakIsMeasuredByAnUnclippedIonAndRebuiltFromThose) {
  const Volatile planted = {30, 2e7, FragmentsOf(1)};
  const ResolveResult result =
      ResolveGc(RecordGc(AmongOthers({planted}), {.ceiling = 8e6}));
  const std::vector<Compound> found = InTheMiddle(result.compounds);
  ASSERT_EQ(found.size(), 1);
  EXPECT_FALSE(found[0].saturated);
  EXPECT_LT(found[0].height, 8e6);
  EXPECT_NEAR(
      found[0].area / planted.area() / ShareAt(planted.ions, found[0].mz), 1,
      0.05);
  EXPECT_NEAR(BasePeakIntensity(found[0].Ms1Spectrum()), 2e7, 2e6);
  EXPECT_THAT(result.warnings, Contains(HasSubstr("saturated")));
}

TEST(GcPeaks, NoHeightStandsFarAboveAClippedTraceThatNothingSupports) {
  // Its flanks are steep, and its top is flat by itself.
  std::vector<Volatile> pieces;
  pieces.reserve(7);
  for (int i = 0; i < 7; ++i)
    pieces.push_back({28.5 + 0.5 * i, 4.5e6, {{221, 1}}, 0.4, 0.4});
  const std::vector<Compound> found = InTheMiddle(
      ResolveGc(RecordGc(AmongOthers(pieces), {.ceiling = 8e6})).compounds);
  ASSERT_EQ(found.size(), 1);
  EXPECT_TRUE(found[0].saturated);
  EXPECT_LT(found[0].height, 1.5 * 8e6);
}

// Those of compound 1, and three of its own from `mz` on.
Spectrum WithOwnIons(double mz) {
  Spectrum ions = FragmentsOf(1);
  ions.insert(ions.end(), {{mz, 0.5}, {mz + 15, 0.3}, {mz + 28, 0.2}});
  return ions;
}

TEST(GcPeaks, CompoundsThatShareMostIonsArePartedAndMeasuredByTheOthers) {
  const std::vector<Volatile> pair = {{30, 2e6, WithOwnIons(310)},
                                      {30.6, 1e6, WithOwnIons(350)}};
  const std::vector<Compound> found =
      InTheMiddle(ResolveGc(RecordGc(AmongOthers(pair))).compounds);
  ASSERT_EQ(found.size(), 2);
  for (size_t i = 0; i < 2; ++i) {
    SCOPED_TRACE(i);
    const double own = i == 0 ? 310 : 350;
    EXPECT_GT(LikenessOf(found[i], pair[i].ions), 0.98);
    EXPECT_EQ(found[i].mz, own);
    EXPECT_GT(found[i].quantifier_purity.value(), 0.95);
    EXPECT_NEAR(found[i].area / pair[i].area(), 0.5, 0.03);
    ASSERT_EQ(found[i].qualifiers.size(), 2);
    EXPECT_EQ(found[i].qualifiers[0].mz, own + 15);
    EXPECT_NEAR(found[i].qualifiers[0].ratio, 0.6, 0.04);
  }
}

TEST(GcPeaks, AccurateMassesStayApart) {
  Spectrum first = FragmentsOf(1);
  Spectrum second = FragmentsOf(2);
  for (Peak& ion : second) ion.mz += 0.036;
  first.push_back({320.05, 2});
  second.push_back({320.15, 2});
  const std::vector<Compound> found = InTheMiddle(
      ResolveGc(RecordGc(AmongOthers({{30, 1e6, first}, {30.6, 1e6, second}}),
                         Accurate()))
          .compounds);
  ASSERT_EQ(found.size(), 2);
  EXPECT_NEAR(found[0].mz, 320.05, 0.001);
  EXPECT_NEAR(found[1].mz, 320.15, 0.001);
}

TEST(GcPeaks, SelectedIonsGiveCompoundsThatOnlyTheirIndicesName) {
  const std::vector<Volatile> acids = {
      {10, 1e6, {{41, 0.4}, {43, 0.9}, {45, 0.7}, {60, 1}}},
      {20, 1e6, {{29, 0.5}, {45, 0.2}, {43, 0.1}, {60, 1}, {73, 0.3}}},
      {40, 1e6, {{41, 0.3}, {57, 0.3}, {74, 1}, {87, 0.4}}},
      {50, 1e6, {{41, 0.3}, {60, 1}, {74, 0.1}, {87, 0.2}}}};
  const std::vector<Scan> run =
      RecordGc(acids, {.selected = [](double seconds) {
                 return seconds < 30 ? std::vector<double>{43, 45, 60}
                                     : std::vector<double>{60, 74, 87};
               }});
  std::vector<LibraryRecord> records;
  records.reserve(acids.size());
  for (const Volatile& acid : acids)
    records.push_back(GcRecord(std::to_string(records.size()), acid.ions,
                               static_cast<float>(600 + 10 * acid.seconds)));
  const Library library("library", records);
  ResolveResult result = ResolveGc(run, {}, &library);
  EXPECT_EQ(result.compounds.size(), 4);
  EXPECT_EQ(result.counts.named, 0);
  EXPECT_THAT(result.warnings, Contains(HasSubstr("selected ions")));
  ResolveOptions options;
  options.retention_markers = {{"", 600, 0}, {"", 1200, 60}};
  result = ResolveGc(run, options, &library);
  ASSERT_EQ(result.counts.named, 4);
  for (size_t i = 0; i < 4; ++i)
    EXPECT_EQ(result.compounds[i].match()->record->name, std::to_string(i));
}

}  // namespace
}  // namespace unmix::test
