#include <random>

#include "core/ms/instrument.h"
#include "core/ms/ion_groups.h"
#include "tests/core/support.h"

namespace unmix::test {
namespace {

using ::testing::DoubleNear;
using ::testing::ElementsAre;
using ::testing::Field;
using ::testing::SizeIs;

struct Ion {
  double mz;
  double height;
  double apex = 30;
  double sigma = 1.5;
};

// A scan a second for a minute, with 5% noise, 2 ppm of scatter and a floor of
// 100.
TracedSeries Record(const std::vector<Ion>& ions) {
  std::mt19937_64 random(1);
  std::normal_distribution<double> normal;
  TracedSeries series;
  for (int t = 0; t < 60; ++t) {
    std::map<double, double> sums;
    for (const Ion& ion : ions)
      sums[ion.mz] +=
          ion.height * std::exp(-0.5 * std::pow((t - ion.apex) / ion.sigma, 2));
    Spectrum peaks = {{20.0 + t / 2.0, 100}};
    for (const auto& [mz, sum] : sums) {
      if (sum > 100)
        peaks.push_back({mz * (1 + 2e-6 * normal(random)),
                         sum * (1 + 0.05 * normal(random))});
    }
    series.scans.seconds.push_back(t);
    series.scans.spectra.push_back(peaks);
  }
  series.traces = Value(BuildTraces(series.scans, 12, Context()));
  series.noise = EstimateNoise(series.scans, series.traces);
  return series;
}

// The monoisotopic m/z, rounded, and the number of isotopes of each species.
std::vector<std::vector<std::pair<int, int>>> Groups(
    const std::vector<Ion>& ions) {
  const TracedSeries series = Record(ions);
  std::vector<std::vector<std::pair<int, int>>> groups;
  for (const IonGroup& group :
       GroupIons(FindElutionPeaks(series, 3.5), series, 8)) {
    groups.emplace_back();
    for (const IonSpecies& species : group.species) {
      groups.back().emplace_back(std::lround(species.monoisotopic().mz),
                                 species.isotopes.size());
    }
  }
  std::ranges::sort(groups);
  return groups;
}

TEST(Traces, FollowEachMassAndDropWhatDoesNotRecur) {
  EXPECT_THAT(Record({{200, 1e4}, {200.006, 1e4}}).traces,
              ElementsAre(Field(&Trace::mz, DoubleNear(200, 0.001)),
                          Field(&Trace::mz, DoubleNear(200.006, 0.001))));
}

TEST(Instrument, IsEstimatedFromTheRun) {
  std::vector<Ion> ions(200);
  for (int i = 0; i < 200; ++i) ions[i] = {100.0 + i, 1e5, 10 + i / 5.0, 2};
  const TracedSeries series = Record(ions);
  EXPECT_NEAR(EstimateTolerancePpm({&series.scans, 1}), 14, 3);
  EXPECT_NEAR(series.noise.relative, 0.05, 0.012);
  EXPECT_NEAR(series.noise.floor, 100, 5);
  EXPECT_NEAR(EstimatePeakWidth(series).value(), 2.355 * 2, 0.4);
}

TEST(Instrument, ChanceNeighboursDoNotWidenTheTolerance) {
  std::mt19937_64 random(1);
  std::uniform_real_distribution<double> any_mz(200, 210);
  TracedSeries series = Record({{150, 1e3, 30, 100},
                                {160, 1e3, 30, 100},
                                {170, 1e3, 30, 100},
                                {180, 1e3, 30, 100}});
  for (Spectrum& peaks : series.scans.spectra) {
    for (int i = 0; i < 60; ++i) peaks.push_back({any_mz(random), 500});
    SortByMz(peaks);
  }
  EXPECT_LT(EstimateTolerancePpm({&series.scans, 1}), 40);
}

TEST(ElutionPeaks, AreSplitAtValleysAndKeptAtTheEndOfTheRun) {
  const auto at = [](double seconds) {
    return Field(&ElutionPeak::apex_seconds, DoubleNear(seconds, 0.4));
  };
  EXPECT_THAT(
      FindElutionPeaks(
          Record({{200, 1e4, 20.5}, {200, 5e3, 27}, {300, 1e4, 60}}), 3.5),
      ::testing::UnorderedElementsAre(at(20.5), at(27), at(59)));
}

TEST(ElutionPeaks, StandOutFromTheBackground) {
  const Ion background = {200, 1e4, 30, 1e3};
  EXPECT_THAT(FindElutionPeaks(Record({background}), 3.5), SizeIs(0));
  EXPECT_THAT(FindElutionPeaks(Record({background, {200, 1e5}}), 3.5),
              ElementsAre(Field(&ElutionPeak::height, DoubleNear(1e5, 1.5e4))));
}

TEST(IonGroups, JoinIsotopesAndAdductsUnderTheMainIon) {
  EXPECT_THAT(Groups({{300, 1e5},
                      {301.00336, 2e4},
                      {301.99705, 3e4},
                      {321.98194, 3e5},
                      {322.9853, 6e4},
                      {281.98944, 2e5}}),
              ElementsAre(ElementsAre(std::pair(300, 3), std::pair(282, 1),
                                      std::pair(322, 2))));
}

TEST(IonGroups, KeepApartWhatMerelyElutesTogetherOrMerelyFitsInMass) {
  EXPECT_THAT(Groups({{300, 1e5}, {310.5, 1e5}}), SizeIs(2));
  EXPECT_THAT(Groups({{300, 1e5}, {301.00336, 2e4, 31.5}}), SizeIs(2));
  EXPECT_THAT(Groups({{300, 1e5}, {301.00336, 2e5}}), SizeIs(2));
}

TEST(IonGroups, TellTheChargeAndDropSideLobes) {
  const TracedSeries series =
      Record({{399.98, 5e3}, {400, 1e6}, {400.50168, 4e5}, {401.00336, 1e5}});
  const std::vector<IonGroup> groups =
      GroupIons(FindElutionPeaks(series, 3.5), series, 8);
  ASSERT_THAT(groups, SizeIs(1));
  EXPECT_EQ(groups[0].species[0].charge, 2);
  EXPECT_THAT(groups[0].species[0].isotopes, SizeIs(3));
}

}  // namespace
}  // namespace unmix::test
