// Retention indices, and the names of whole spectra.

#include "core/analysis/resolve/ladder.h"
#include "core/annotation/spectrum_search.h"
#include "tests/core/gc_runs.h"

namespace unmix::test {
namespace {

using ::testing::Contains;
using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::IsEmpty;

TEST(RetentionIndex, IsStraightBetweenTheMarkersAndALittleBeyond) {
  const std::vector<RetentionMarker> markers = {
      {"", 1000, 100}, {"", 1100, 120}, {"", 1300, 200}};
  EXPECT_EQ(RetentionIndexAt(markers, 110), 1050);
  EXPECT_EQ(RetentionIndexAt(markers, 140), 1150);
  EXPECT_EQ(RetentionIndexAt(markers, 90), 950);
  EXPECT_EQ(RetentionIndexAt(markers, 50), std::nullopt);
  EXPECT_EQ(RetentionIndexAt({}, 110), std::nullopt);
}

TEST(RetentionIndex, FiehnsScaleMeetsThatOfTheAlkanes) {
  // Methyl palmitate.
  EXPECT_NEAR(AsKovatsIndex(668720), 1926, 1);
  EXPECT_EQ(AsKovatsIndex(1926), 1926);
}

SpectrumHits SearchFor(const SpectrumQuery& query, const Library& library) {
  return SpectrumIndex(std::array{&library}, {40, 600, {}, {}},
                       {{}, 30, ColumnPhase::kSemiStandardNonpolar, 0})
      .Search(query);
}

TEST(SpectrumSearch, TheScoreIsTheManuals) {
  const Spectrum record = {{50, 8}, {100, 4}, {200, 2}, {400, 1}, {500, 0.8}};
  // Each ion weighs 20, but the last 40. Four are in common.
  const Spectrum measured = {{50, 8}, {100, 4}, {200, 2}, {400, 1}, {320, 5}};
  const Library library("library", {GcRecord("A", record, 1000)});
  const double forward = 4 / std::sqrt(5.0 * 8);
  const Match plain = SearchFor({measured, 0, {}}, library).matches.at(0);
  EXPECT_NEAR(plain.score, forward, 1e-6);
  EXPECT_NEAR(plain.reverse_similarity.value(), 4 / std::sqrt(5.0 * 4), 1e-6);
  const Match placed = SearchFor({measured, 0, 1015}, library).matches.at(0);
  EXPECT_NEAR(placed.similarity.score, forward, 1e-6);
  EXPECT_NEAR(placed.score, forward * (1 - 0.2 * 0.5 * 0.5), 1e-6);
  EXPECT_EQ(placed.retention_index_error, 15);
  EXPECT_THAT(SearchFor({measured, 0, 1031}, library).matches, IsEmpty());
}

TEST(SpectrumSearch, AFewIonsScoreLowOnARichRecord) {
  Spectrum speck = FragmentsOf(1);
  std::ranges::sort(speck, std::greater(), &Peak::intensity);
  speck.resize(5);
  SortByMz(speck);
  const Library library("library", {GcRecord("rich", FragmentsOf(1))});
  EXPECT_LT(SearchFor({speck, 0, {}}, library).matches.at(0).score,
            ResolveOptions().min_score + 0.05);
}

class GcNames : public testing::Test {
 protected:
  GcNames() { options_.retention_markers = {{"", 1000, 0}, {"", 1600, 60}}; }

  // The indices of the records are so far above those of the run.
  static Library LibraryAt(float offset) {
    std::vector<LibraryRecord> records = {
        GcRecord("leucine", FragmentsOf(1), 1270 + offset),
        GcRecord("isoleucine", FragmentsOf(1), 1330 + offset)};
    for (const Volatile& other : AmongOthers({}))
      records.push_back(
          GcRecord(std::to_string(records.size()), other.ions,
                   static_cast<float>(1000 + 10 * other.seconds) + offset));
    return {"library", records};
  }

  std::vector<Scan> run_ = RecordGc(
      AmongOthers({{27, 1e6, FragmentsOf(1)}, {33, 1e6, FragmentsOf(1)}}));
  ResolveOptions options_;
};

TEST_F(GcNames, AnIndexTellsIsomersApart) {
  const Library library = LibraryAt(0);
  const ResolveResult result = ResolveGc(run_, options_, &library);
  const std::vector<Compound> found = InTheMiddle(result.compounds);
  ASSERT_EQ(found.size(), 2);
  EXPECT_NEAR(found[0].retention_index.value(), 1270, 2);
  EXPECT_EQ(found[0].candidates.at(0).match.record->name, "leucine");
  EXPECT_EQ(found[1].candidates.at(0).match.record->name, "isoleucine");
  EXPECT_FALSE(found[1].candidates[0].ambiguous);
  // Eight names, and no decoy.
  EXPECT_EQ(found[1].q_value, 1.0 / 4 / 8);
  EXPECT_THAT(result.warnings, IsEmpty());
}

TEST_F(GcNames, WithoutMarkersIsomersAreMarkedAndTheFlagIsNamed) {
  const Library library = LibraryAt(0);
  const ResolveResult result = ResolveGc(run_, {}, &library);
  EXPECT_TRUE(InTheMiddle(result.compounds).at(1).candidates.at(0).ambiguous);
  EXPECT_THAT(result.warnings, Contains(HasSubstr("--retention-markers")));
}

TEST_F(GcNames, ALadderThatIsOffByACarbonIsNoticed) {
  const Library library = LibraryAt(100);
  EXPECT_THAT(ResolveGc(run_, options_, &library).warnings,
              Contains(HasSubstr("lie 100 below those of the library")));
}

TEST_F(GcNames, NamesThatOtherIndicesWouldGetAsWellHaveAHighErrorRate) {
  // Each compound is absent, and has look-alikes all along the ladder.
  std::vector<LibraryRecord> records;
  for (const Volatile& other : AmongOthers({})) {
    for (int index = 900; index < 1700; index += 20) {
      std::mt19937_64 random(records.size());
      Spectrum ions = other.ions;
      for (Peak& ion : ions)
        ion.intensity *= std::lognormal_distribution(0.0, 1.0)(random);
      records.push_back(GcRecord(std::to_string(records.size()), ions,
                                 static_cast<float>(index)));
    }
  }
  const Library library("library", records);
  const ResolveResult result = ResolveGc(run_, options_, &library);
  EXPECT_EQ(result.counts.named, 6);
  for (const Compound& compound : result.compounds)
    EXPECT_GT(compound.q_value.value_or(1), 0.4);
}

Spectrum AlkaneOf(int carbons, bool shows_molecule) {
  Spectrum ions;
  for (int n = 3; n <= carbons - 2; ++n) {
    const double share = std::pow(0.6, std::abs(n - 4));
    ions.insert(ions.end(),
                {{14.0 * n - 1, 0.2 * share}, {14.0 * n + 1, share}});
  }
  if (shows_molecule) ions.push_back({14.0 * carbons + 2, 0.03});
  return ions;
}

Spectrum FameOf(int carbons) {
  const double mz = 14.0 * carbons + 46;
  return {{43, 0.3},   {55, 0.25},     {74, 1},         {87, 0.6},
          {101, 0.07}, {mz - 43, 0.1}, {mz - 31, 0.08}, {mz, 0.06}};
}

absl::StatusOr<Ladder> LadderIn(const std::vector<Volatile>& compounds) {
  Context context;
  return FindLadder(Run(RecordGc(compounds)), context);
}

TEST(Ladder, AlkanesAreNumberedByTheirMoleculesOrByCountingOn) {
  // C13 is missing, and among them are a stranger and a branched impurity.
  std::vector<Volatile> run = {{17, 2e6, FragmentsOf(1)},
                               {24, 3e4, AlkaneOf(13, true)}};
  for (const int carbons : {10, 11, 12, 14, 15, 16})
    run.push_back(
        {5 + 8.0 * (carbons - 10), 1e6, AlkaneOf(carbons, carbons < 15)});
  const std::vector<RetentionMarker> markers = Value(LadderIn(run)).markers;
  std::vector<double> indices;
  for (const RetentionMarker& marker : markers) {
    indices.push_back(marker.index);
    EXPECT_NEAR(marker.seconds, 5 + 0.08 * (marker.index - 1000), 0.1);
    EXPECT_EQ(marker.has_molecular_ion, marker.index < 1500);
  }
  EXPECT_THAT(indices, ElementsAre(1000, 1100, 1200, 1400, 1500, 1600));
}

TEST(Ladder, FamesGetFiehnsIndices) {
  std::vector<Volatile> run;
  for (const int carbons : {8, 9, 10, 12, 14})
    run.push_back({5 + 8.0 * (carbons - 8), 1e6, FameOf(carbons)});
  const std::vector<RetentionMarker> markers = Value(LadderIn(run)).markers;
  ASSERT_EQ(markers.size(), 5);
  EXPECT_EQ(markers[3].name, "C12:0 FAME");
  EXPECT_EQ(markers[3].index, 487220);
}

TEST(Ladder, ASampleIsRefused) {
  EXPECT_THAT(LadderIn(AmongOthers({{30, 1e6, AlkaneOf(12, true)}})),
              Fails("UNSUITABLE_DATA", "give a table"));
}

}  // namespace
}  // namespace unmix::test
