#include "core/ions/ion_groups.h"

#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

#include "tests/core/signals.h"

namespace unmix::test {
namespace {

using ::testing::ElementsAre;
using ::testing::SizeIs;

std::vector<IonGroup> GroupIons(const EicSeries& series,
                                Polarity polarity = Polarity::kPositive) {
  return GroupAdducts(GroupIsotopes(PeaksOf(series), series), series, polarity);
}

// The monoisotopic m/z, rounded, and the number of isotopes of each species.
std::vector<std::vector<std::pair<int, int>>> Groups(
    const std::vector<Signal>& ions) {
  const EicSeries series = RecordSignals(ions);
  std::vector<std::vector<std::pair<int, int>>> groups;
  for (const IonGroup& group : GroupIons(series)) {
    groups.emplace_back();
    for (const IonSpecies& species : group.species) {
      groups.back().emplace_back(std::lround(species.monoisotopic().mz),
                                 species.isotopes.size());
    }
  }
  std::ranges::sort(groups);
  return groups;
}

TEST(IonGroups, JoinIsotopesAndAdductsUnderTheMainIon) {
  EXPECT_THAT(Groups({{300, 1e5},
                      {301.00336, 2e4},
                      {301.99705, 3e4},
                      {321.98194, 3e5},
                      {322.9853, 6e4},
                      {281.98944, 2e5}}),
              ElementsAre(ElementsAre(std::pair(300, 3), std::pair(322, 2),
                                      std::pair(282, 1))));
}

TEST(IonGroups, KeepApartWhatMerelyElutesTogetherOrMerelyFitsInMass) {
  EXPECT_THAT(Groups({{300, 1e5}, {310.5, 1e5}}), SizeIs(2));
  EXPECT_THAT(Groups({{300, 1e5}, {301.00336, 2e4, 31.5}}), SizeIs(2));
  EXPECT_THAT(Groups({{300, 1e5}, {301.00336, 2e5}}), SizeIs(2));
}

TEST(IonGroups, KnowTheAdductsOfNegativeMode) {
  const std::vector<IonGroup> groups = GroupIons(
      RecordSignals(
          {{299, 1e5}, {334.97668, 2e5}, {345.00548, 4e5}, {599.00728, 3e4}}),
      Polarity::kNegative);
  ASSERT_THAT(groups, SizeIs(1));
  EXPECT_THAT(AnnotationOfIons(groups[0], 0, *groups[0].adduct, {8}).names,
              ElementsAre("[M-H]-", "[M+HCOO]-", "[M+Cl]-", "[2M-H]-"));
}

TEST(IonGroups, DropTheRingingOfADetectorButNotOneNeighbour) {
  EXPECT_THAT(Groups({{300, 1e6}, {300.09, 2e4}, {300.17, 7e4}, {300.25, 2e4}}),
              SizeIs(1));
  EXPECT_THAT(Groups({{300, 1e6}, {300.17, 7e4}}), SizeIs(2));
}

TEST(IonGroups, TellTheChargeAndDropSideLobes) {
  const EicSeries series = RecordSignals(
      {{399.98, 5e3}, {400, 1e6}, {400.50168, 4e5}, {401.00336, 1e5}});
  const std::vector<IonGroup> groups = GroupIons(series);
  ASSERT_THAT(groups, SizeIs(1));
  EXPECT_EQ(groups[0].species[0].charge, 2);
  EXPECT_THAT(groups[0].species[0].isotopes, SizeIs(3));
}

}  // namespace
}  // namespace unmix::test
