#include "core/simulate/instrument.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <map>
#include <numeric>
#include <span>
#include <vector>

#include "tests/core/support.h"

namespace unmix {
namespace {

using ::testing::AllOf;
using ::testing::Each;
using ::testing::Ge;
using ::testing::Le;

double MeanOf(std::span<const double> values) {
  return std::reduce(values.begin(), values.end()) /
         static_cast<double>(values.size());
}

double SpreadOf(std::span<const double> values) {
  const double mean = MeanOf(values);
  double squares = 0;
  for (const double value : values) squares += (value - mean) * (value - mean);
  return std::sqrt(squares / static_cast<double>(values.size()));
}

double ShareMissing(const std::vector<double>& eic) {
  return static_cast<double>(std::ranges::count(eic, 0)) /
         static_cast<double>(eic.size());
}

// An instrument that records nothing but what a test turns on, in MS1 scans
// whose index is their time in seconds.
class SimulatedArtefacts : public ::testing::Test {
 protected:
  static constexpr double kFloor = 1000;
  static inline const Analyte kTall = {300, 5, 5, 250.13, 1e7, 0, 0, {}};

  void Record(const std::vector<Analyte>& analytes = {}) {
    Context context;
    scans_ = RecordRun(analytes, instrument_, 600, /*seed=*/1, context).value();
  }

  std::vector<double> EicAt(double mz) const {
    std::vector<double> eic;
    for (const Scan& scan : scans_)
      eic.push_back(test::IntensityAt(scan.peaks, mz));
    return eic;
  }

  // Of the ions of the first scan, over these scans.
  double MeanBackground(size_t first, size_t count) const {
    double sum = 0;
    for (const Peak& ion : scans_[0].peaks)
      sum +=
          MeanOf(std::span<const double>(EicAt(ion.mz)).subspan(first, count));
    return sum;
  }

  SimulatedInstrument instrument_ = {.windows = 0,
                                     .cycle_seconds = 1,
                                     .floor = kFloor,
                                     .background_ions = 0,
                                     .stray_peaks = 0};
  std::vector<Scan> scans_;
};

TEST_F(SimulatedArtefacts, FlickeringIonsComeAndGoNearTheFloor) {
  instrument_.flickering_ions = 20;
  Record();
  ASSERT_GE(scans_[0].peaks.size(), 5);
  for (const Peak& ion : scans_[0].peaks) {
    const std::vector<double> eic = EicAt(ion.mz);
    EXPECT_THAT(ShareMissing(eic), AllOf(Ge(0.05), Le(0.9)));
    EXPECT_THAT(eic, Each(Le(3 * kFloor)));
  }
}

TEST_F(SimulatedArtefacts, WanderingIonsAreStrongButDropOutAndDrift) {
  instrument_.wandering_ions = 10;
  Record();
  ASSERT_GE(scans_[0].peaks.size(), 8);
  for (const Peak& ion : scans_[0].peaks) {
    std::vector<double> eic = EicAt(ion.mz);
    EXPECT_NEAR(ShareMissing(eic), 0.1, 0.07);
    std::erase(eic, 0);
    EXPECT_GT(MeanOf(eic), 7 * kFloor);
    // Scatter alone would leave means of 25 scans within 5%.
    std::vector<double> means;
    for (size_t i = 0; i + 25 <= eic.size(); i += 25)
      means.push_back(MeanOf(std::span(eic).subspan(i, 25)));
    EXPECT_GT(SpreadOf(means) / MeanOf(means), 0.12);
  }
}

TEST_F(SimulatedArtefacts, ATallPeakSuppressesTheConstantIonsButNotItself) {
  instrument_.background_ions = 40;
  instrument_.suppressing_height = kTall.height;
  Record({kTall});
  EXPECT_NEAR(MeanBackground(299, 3) / MeanBackground(0, 200), 0.5, 0.06);
  EXPECT_NEAR(MeanBackground(400, 200) / MeanBackground(0, 200), 1, 0.02);
  EXPECT_NEAR(EicAt(kTall.mz)[300] / kTall.height, 1, 0.2);
}

TEST_F(SimulatedArtefacts, AFillingTrapLosesItsWeakIons) {
  instrument_.background_ions = 100;
  instrument_.stray_peaks = 10;
  instrument_.trap_filling_height = kTall.height / 9;
  Record({kTall});
  const auto lowest = [&](size_t scan) {
    return std::ranges::min(scans_[scan].peaks, {}, &Peak::intensity).intensity;
  };
  EXPECT_LT(lowest(100), 1.3 * kFloor);
  EXPECT_THAT(lowest(300), AllOf(Ge(10 * kFloor), Le(13 * kFloor)));
  EXPECT_LT(scans_[300].peaks.size(), scans_[100].peaks.size() / 2);
}

TEST_F(SimulatedArtefacts, SpikesAreTallAndLastOneScan) {
  instrument_.spikes_per_minute = 6;
  Record();
  int spikes = 0;
  for (const Scan& scan : scans_) {
    for (const Peak& spike : scan.peaks) {
      ++spikes;
      EXPECT_GT(spike.intensity, 80 * kFloor);
      EXPECT_EQ(std::ranges::count(EicAt(spike.mz), 0), scans_.size() - 1);
    }
  }
  EXPECT_NEAR(spikes, 60, 20);
}

TEST_F(SimulatedArtefacts, RippleSwingsTheConstantIonsTogether) {
  instrument_.background_ions = 40;
  instrument_.ripple = 0.3;
  instrument_.ripple_period_seconds = 8;
  Record();
  const double mean = MeanBackground(0, 600);
  for (const size_t start : {0, 80, 560}) {
    EXPECT_NEAR(MeanBackground(start + 2, 1) / mean, 1.3, 0.1);
    EXPECT_NEAR(MeanBackground(start + 6, 1) / mean, 0.7, 0.1);
  }
}

TEST_F(SimulatedArtefacts, ChemicalNoiseIsAtEveryMassAndScattersWidely) {
  instrument_.chemical_noise = true;
  Record();
  std::map<int, std::vector<double>> masses;
  std::map<int, std::vector<double>> heights;
  for (const Scan& scan : scans_) {
    for (const Peak& peak : scan.peaks) {
      masses[static_cast<int>(std::lround(peak.mz))].push_back(peak.mz);
      heights[static_cast<int>(std::lround(peak.mz))].push_back(peak.intensity);
    }
  }
  for (int nominal = 50; nominal < 520; ++nominal) {
    ASSERT_GT(masses[nominal].size(), 580) << nominal;
    EXPECT_NEAR(1e6 * SpreadOf(masses[nominal]) / nominal, 60, 8);
    const double mean = MeanOf(heights[nominal]);
    EXPECT_THAT(mean / kFloor, AllOf(Ge(3.8), Le(12.4)));
    // Of counts, the variance grows as the mean does.
    EXPECT_NEAR(std::pow(SpreadOf(heights[nominal]), 2) / mean / kFloor, 0.55,
                0.15);
  }
}

TEST_F(SimulatedArtefacts, AWeakScanTakesAllSeriesOfOneCycle) {
  instrument_.windows = 1;
  instrument_.weak_scan_seconds = {300.7};
  Analyte analyte = kTall;
  analyte.fragments = {{91.05, 1}};
  Record({analyte});
  const std::vector<double> precursor = EicAt(analyte.mz);
  const std::vector<double> fragment = EicAt(91.05);
  for (const int cycle : {299, 300, 301}) {
    const double height = analyte.height * (cycle == 300 ? 0.03 : 1);
    EXPECT_NEAR(precursor[2 * cycle] / height, 1, 0.25);
    EXPECT_NEAR(fragment[2 * cycle + 1] / height, 1, 0.25);
  }
}

TEST_F(SimulatedArtefacts, UnitResolutionBlendsNeighboursOnACoarseGrid) {
  instrument_.unit_resolution = true;
  Analyte first = kTall;
  first.rise_seconds = first.fall_seconds = 200;
  Analyte second = first;
  second.mz += 0.4;
  Analyte next_mass = first;
  next_mass.mz += 1.2;
  Record({first, second, next_mass});
  std::vector<double> masses;
  for (const Scan& scan : scans_) {
    ASSERT_EQ(scan.peaks.size(), 2);
    masses.push_back(scan.peaks[0].mz);
    EXPECT_NEAR(std::remainder(masses.back(), 0.1), 0, 1e-9);
  }
  EXPECT_NEAR(MeanOf(masses), first.mz + 0.2, 0.01);
  EXPECT_NEAR(SpreadOf(masses), 0.058, 0.01);
}

}  // namespace
}  // namespace unmix
