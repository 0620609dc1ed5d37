// A few Gaussian peaks as a traced series, for the tests of single steps.

#ifndef UNMIX_TESTS_CORE_SIGNALS_H_
#define UNMIX_TESTS_CORE_SIGNALS_H_

#include <deque>
#include <map>
#include <random>
#include <vector>

#include "core/peaks/eics/noise_estimate.h"
#include "core/peaks/elution_peaks.h"
#include "tests/core/support.h"

namespace unmix::test {

struct Signal {
  double mz;
  double height;
  double apex = 30;
  double sigma = 1.5;
};

// Holds the centroids for as long as the tests run, since a series only points
// to them.
inline Centroids Hold(const Spectrum& peaks) {
  static auto* const kRuns = new std::deque<Run>();
  kRuns->emplace_back().Add({1, 0, Polarity::kUnknown, false, {}, peaks});
  return kRuns->back().scans()[0].centroids;
}

// A scan a second for a minute, with 5% noise, 2 ppm of scatter and a floor of
// 100.
inline EicSeries RecordSignals(const std::vector<Signal>& ions) {
  std::mt19937_64 random(1);
  std::normal_distribution<double> normal;
  EicSeries series;
  for (int t = 0; t < 60; ++t) {
    std::map<double, double> sums;
    for (const Signal& ion : ions)
      sums[ion.mz] +=
          ion.height * std::exp(-0.5 * std::pow((t - ion.apex) / ion.sigma, 2));
    Spectrum peaks = {{20.0 + t / 2.0, 100}};
    for (const auto& [mz, sum] : sums) {
      if (sum > 100)
        peaks.push_back({mz * (1 + 2e-6 * normal(random)),
                         sum * (1 + 0.05 * normal(random))});
    }
    series.scans.seconds.push_back(t);
    series.scans.spectra.push_back(Hold(peaks));
  }
  series.eics = Value(BuildEics(series.scans, {{12}, 0, 60}, Context()));
  series.noise = EstimateNoise(series.eics, EstimateFloor(series.scans));
  series.tolerance = {8};
  series.widths = {{0, 3.5}};
  return series;
}

inline std::vector<ElutionPeak> PeaksOf(const EicSeries& series) {
  return Value(FindElutionPeaks(series, Context()));
}

}  // namespace unmix::test

#endif  // UNMIX_TESTS_CORE_SIGNALS_H_
