#include "core/ions/ion_groups.h"

#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

#include "core/peaks/picked_acquisition.h"
#include "tests/core/signals.h"

namespace unmix::test {
namespace {

using ::testing::ElementsAre;
using ::testing::SizeIs;

std::vector<IonGroup> GroupsOf(const EicSeries& series,
                               Polarity polarity = Polarity::kPositive) {
  PickedAcquisition picked;
  picked.ms1 = series;
  picked.ms1_peaks = PeaksOf(series);
  picked.polarity = polarity;
  return GroupIons(picked);
}

// The monoisotopic m/z, rounded, and the number of isotopes of each species.
std::vector<std::vector<std::pair<int, int>>> Groups(
    const std::vector<Signal>& ions) {
  const EicSeries series = RecordSignals(ions);
  std::vector<std::vector<std::pair<int, int>>> groups;
  for (const IonGroup& group : GroupsOf(series)) {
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
  const std::vector<IonGroup> groups = GroupsOf(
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
  const std::vector<IonGroup> groups = GroupsOf(series);
  ASSERT_THAT(groups, SizeIs(1));
  EXPECT_EQ(groups[0].species[0].charge, 2);
  EXPECT_THAT(groups[0].species[0].isotopes, SizeIs(3));
}

std::vector<std::string> NamesIn(const IonGroup& group) {
  return AnnotationOfIons(group, 0, *group.adduct, {8}).names;
}

TEST(IonGroups, ASmallAmineLosesAmmoniaAndALipidGainsIt) {
  const auto glutamine =
      GroupsOf(RecordSignals({{147.0764, 9e5}, {130.0499, 7e5}}));
  ASSERT_THAT(glutamine, SizeIs(1));
  EXPECT_THAT(NamesIn(glutamine[0]), ElementsAre("[M+H]+", "[M+H-NH3]+"));
  const auto lipid =
      GroupsOf(RecordSignals({{612.5562, 7e5}, {595.5297, 9e5}}));
  ASSERT_THAT(lipid, SizeIs(1));
  EXPECT_THAT(NamesIn(lipid[0]), ElementsAre("[M+H]+", "[M+NH4]+"));
}

TEST(IonGroups, ADimerIsNarrowerAndSaltClustersAreWider) {
  constexpr double kSodiumAcetate = 82.00307;
  const auto groups =
      GroupsOf(RecordSignals({{816.576, 1e7},
                              {802.5603, 5e5},
                              {1574.138, 2e5, 30, 1.1},
                              {816.576 + kSodiumAcetate, 2e5, 30, 1.9},
                              {816.576 + 2 * kSodiumAcetate, 4e4, 30, 1.9}}),
               Polarity::kNegative);
  ASSERT_THAT(groups, SizeIs(1));
  EXPECT_THAT(NamesIn(groups[0]),
              ElementsAre("[M+CH3COO]-", "[M+HCOO]-", "[2M+CH3COO]-",
                          "[M+CH3COO+CH3COONa]-",
                          testing::StartsWith("[M+CH3COO+164.00")));
}

TEST(IonGroups, ALossJoinsByShapeAndFormulaAloneOnlyWhereLittleElutes) {
  // C7H8O, which is no common loss.
  std::vector<Signal> ions = {{308.1645, 1e6}, {200.107, 2e5}};
  EXPECT_THAT(Groups(ions), SizeIs(1));
  for (int i = 0; i < 150; ++i)
    ions.push_back({400.37 + 3.0371 * i, 5e4, 24 + 0.08 * i});
  EXPECT_THAT(Groups(ions), testing::Contains(ElementsAre(std::pair(200, 1))));
}

}  // namespace
}  // namespace unmix::test
