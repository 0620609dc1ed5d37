#include <random>
#include <vector>

#include "core/peaks/instrument/mass_scatter.h"
#include "core/peaks/peak_picking.h"
#include "tests/core/signals.h"

namespace unmix::test {
namespace {

TEST(Instrument, IsEstimatedFromTheRun) {
  std::vector<Signal> ions(200);
  for (int i = 0; i < 200; ++i) ions[i] = {100.0 + i, 1e5, 10 + i / 5.0, 2};
  const EicSeries series = RecordSignals(ions);
  EXPECT_NEAR(EstimateTolerancePpm({&series.scans, 1}), 14, 3);
  EXPECT_NEAR(series.noise.relative, 0.05, 0.012);
  EXPECT_NEAR(series.noise.floor, 100, 5);
  const PickedPeaks picked = Value(PickPeaks(
      series.scans, Value(MakeInitialEstimates(series.scans, {}, Context())),
      {}, {}, Context()));
  EXPECT_NEAR(picked.ms1.tolerance.ppm, 14, 3);
  EXPECT_NEAR(picked.fwhm_seconds, 2.355 * 2, 0.4);
}

TEST(Instrument, ChanceNeighboursDoNotWidenTheTolerance) {
  std::mt19937_64 random(1);
  std::uniform_real_distribution<double> any_mz(200, 210);
  EicSeries series = RecordSignals({{150, 1e3, 30, 100},
                                    {160, 1e3, 30, 100},
                                    {170, 1e3, 30, 100},
                                    {180, 1e3, 30, 100}});
  for (Centroids& centroids : series.scans.spectra) {
    Spectrum peaks;
    for (const Centroid& centroid : centroids)
      peaks.push_back({centroid.mz, centroid.intensity});
    for (int i = 0; i < 60; ++i) peaks.push_back({any_mz(random), 500});
    SortByMz(peaks);
    centroids = Hold(peaks);
  }
  EXPECT_LT(EstimateTolerancePpm({&series.scans, 1}), 40);
}

}  // namespace
}  // namespace unmix::test
