#include "core/annotation/mirror.h"

#include <algorithm>
#include <cmath>
#include <vector>

#include "tests/core/runs.h"

namespace unmix::test {
namespace {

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

}  // namespace
}  // namespace unmix::test
