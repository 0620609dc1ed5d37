// What the analyses give for the report's plots.

#include <numeric>

#include "core/analysis/bicluster/heat_map.h"
#include "core/analysis/factorize/factorize.h"
#include "core/annotation/mirror.h"
#include "tests/core/runs.h"

namespace unmix::test {
namespace {

using ::testing::DoubleNear;
using ::testing::ElementsAre;
using ::testing::Field;

const Compound& CompoundAt(const IdentifyResult& result, double mz) {
  return *std::ranges::min_element(
      result.compounds, {},
      [&](const Compound& c) { return std::abs(c.mz - mz); });
}

std::vector<Scan> TwoThatShareAFragment() {
  return Record({Eluting(18, 301.1, 1e6, {{91.05, 0.2}, {150.1, 0.4}}),
                 Eluting(21, 303.2, 2e6, {{91.05, 0.5}, {210.2, 0.3}})});
}

TEST(RawSignal, KeepsWhatUnmixingTookAway) {
  const IdentifyResult result = Value(Unmix(TwoThatShareAFragment()));
  const RawSignal& raw = CompoundAt(result, 301.1).raw;
  ASSERT_TRUE(raw.window && raw.spectrum);
  EXPECT_TRUE(raw.window->Contains(301.1));
  ASSERT_GE(raw.ms2.ions.size(), 2);
  const RawEics::Ion& shared = raw.ms2.ions[1];
  EXPECT_NEAR(shared.unmixed.mz, 91.05, 0.005);
  EXPECT_LT(shared.unmixed.intensity, 3e5);
  const auto top = std::ranges::max_element(shared.intensities);
  EXPECT_NEAR(*top, 1e6, 2e5);
  EXPECT_NEAR(raw.ms2.seconds[top - shared.intensities.begin()], 21, 1);

  EXPECT_NEAR(raw.spectrum->seconds, 18, 0.6);
  EXPECT_GT(IntensityNear(raw.spectrum->peaks, 210.2, 30), 0);
  EXPECT_EQ(IntensityAt(CompoundAt(result, 301.1).ms2, 210.2), 0);
  EXPECT_NEAR(std::ranges::max(raw.ms1.ions[0].intensities), 1e6, 2e5);
  ASSERT_EQ(result.chromatograms.size(), 1);
  EXPECT_NEAR(std::ranges::max(result.chromatograms[0].base_peak), 2e6, 4e5);
}

TEST(Mirror, PairsThePeaksThatWereScored) {
  const Library library(
      "library",
      {Reference("A", 301.1,
                 {{70, 50}, {91.052, 40}, {150.1, 100}, {301.1, 30}})});
  const IdentifyResult result = UnmixAndName(TwoThatShareAFragment(), library);
  const Compound& compound = CompoundAt(result, 301.1);
  ASSERT_NE(compound.match(), nullptr);
  EXPECT_THAT(MirrorOf(compound, *compound.match()).pairs,
              ElementsAre(Field(&PeakPair::reference_mz, 91.052),
                          Field(&PeakPair::reference_mz, 150.1)));
}

TEST(Mirror, OfANameByMassIsTheFormulasIsotopePattern) {
  const LibraryRecord caffeine =
      Reference("Caffeine", 195.0877, {{138.07, 1}}, "C8H10N4O2", "[M+H]+");
  Compound compound;
  compound.mz = 195.0879;
  compound.ions = {{195.0879, 100, 1, 0, ""}, {196.0905, 9, 1, 1, ""}};
  Match match;
  match.record = &caffeine;
  match.evidence = Evidence::kAccurateMass;
  match.precursor_error_ppm = 1.025;
  const Mirror mirror = MirrorOf(compound, match);
  EXPECT_NEAR(mirror.reference[0].mz, 195.0877, 1e-5);
  EXPECT_NEAR(IntensityAt(mirror.reference, 196.091), 0.103, 0.003);
  EXPECT_EQ(mirror.pairs.size(), 2);
}

TEST(Residuals, OfALargeMatrixPointToTheCellThatDoesNotFit) {
  Table table = {NumberedNames("r", 400), NumberedNames("c", 1500), {}};
  for (size_t i = 0; i < table.rows() * table.columns(); ++i)
    table.values.push_back(100.0 + static_cast<double>(i % table.columns()));
  table.row(200)[1000] -= 500;
  table.row(3)[4] = std::nan("");
  NmfOptions options;
  options.rank = 1;
  Context serial;
  TwoThreads parallel;
  const ResidualSummary residuals =
      Value(Factorize({{"matrix", table}}, options, serial)).residuals;
  EXPECT_EQ(Value(Factorize({{"matrix", table}}, options, parallel))
                .residuals.relative_by_row,
            residuals.relative_by_row);
  EXPECT_NEAR(
      residuals.tiles[200 / residuals.tile_rows][1000 / residuals.tile_columns],
      -500, 3);
  EXPECT_THAT(residuals.tiles[1], ::testing::Each(DoubleNear(0, 3)));
  EXPECT_NEAR(residuals.rms_by_column[1000], 500 / 20.0, 0.2);
  EXPECT_NEAR(residuals.signal_by_column[4], 104, 1e-6);
  EXPECT_EQ(std::ranges::max(residuals.relative_by_row),
            residuals.relative_by_row[200]);
}

TEST(HeatMap, AnOverlapLiesBetweenItsBiclusters) {
  std::vector<size_t> order;
  for (const HeatMap::Band& band : ArrangeBands({{},
                                                 {{1, 5}},
                                                 {{0, 9}, {1, 2}},
                                                 {{0, 1}},
                                                 {{0, 3}},
                                                 {{0, 1}, {1, 2}}},
                                                10))
    order.insert(order.end(), band.items.begin(), band.items.end());
  EXPECT_THAT(order, ElementsAre(4, 3, 2, 5, 1, 0));
}

TEST(HeatMap, EveryItemIsInOneOfFewBandsAndASmallBiclusterStaysWhole) {
  for (const int biclusters : {2, 500}) {
    std::vector<std::vector<Belonging>> items(10'000);
    for (int i = 0; i < 3000; ++i)
      items[i] = {{i < 5 ? 0 : 1 + i % (biclusters - 1), 1}};
    const std::vector<HeatMap::Band> bands = ArrangeBands(items, 100);
    EXPECT_LE(bands.size(), 100);
    std::vector<size_t> seen;
    for (const HeatMap::Band& band : bands)
      seen.insert(seen.end(), band.items.begin(), band.items.end());
    std::ranges::sort(seen);
    std::vector<size_t> all(items.size());
    std::iota(all.begin(), all.end(), 0);
    EXPECT_EQ(seen, all);
    if (biclusters == 2) {
      EXPECT_EQ(std::ranges::count(bands, 0, &HeatMap::Band::strongest), 5);
    }
  }
}

}  // namespace
}  // namespace unmix::test
