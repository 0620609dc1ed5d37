// core/run: from the scans of a file to series that each repeat one
// measurement. A reader's scans (scan.h) come in, and an Acquisition for each
// polarity goes out, with its scheme recognised from the scans.
//
// As scans are read, ion_mobility.h sums frames, centroiding.h centroids
// profiles and run.h stores the result. This file then sorts them by polarity
// and MS level. For MS1, experiments.h and alternation.h find the experiments
// that take turns, and joined_experiments.h makes one series of them. For MS2,
// isolation.h makes a series of each isolation window, with moving_windows.h
// and staggering.h, and leaves the rest to dependent_scan.h.

#ifndef UNMIX_CORE_RUN_ACQUISITION_H_
#define UNMIX_CORE_RUN_ACQUISITION_H_

#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "core/run/dependent_scan.h"
#include "core/run/run.h"
#include "core/run/scan_series.h"

namespace unmix {

enum class Scheme {
  kFixedWindows,
  kVariableWindows,
  kStaggeredWindows,
  kAllIon,
  kDataDependent,
};

// The scans of one polarity.
struct Acquisition {
  Polarity polarity = Polarity::kUnknown;
  Scheme scheme = Scheme::kFixedWindows;
  // Where MS1 experiments take turns, one spectrum for each of their cycles.
  ScanSeries ms1;
  // The windows that recur. Series of one range differ in collision energy or
  // FAIMS voltage.
  std::vector<ScanSeries> ms2;
  // The scans of single precursors that do not. In order of precursor.
  std::vector<DependentScan> dependent;
  // Counted once each, though staggered ones are in two series.
  int64_t ms2_scans = 0;
  int64_t windows = 0;
};

// Sorts scans into series by their polarity, experiment, window and energy.
// Lock-mass scans, and scans that fit no series, are left out and counted in
// `warnings`. A `window_table` that is not empty replaces the windows of the
// file. The result points into `run`. Fails, with the remedy, if the scans do
// not say enough.
absl::StatusOr<std::vector<Acquisition>> SortIntoAcquisitions(
    const Run& run, std::span<const IsolationWindow> window_table,
    std::vector<std::string>& warnings);

// The same where only the MS1 scans are needed. MS2 scans come along if they
// can be sorted, and are otherwise left out without a word.
absl::StatusOr<std::vector<Acquisition>> SortMs1Scans(
    const Run& run, std::vector<std::string>& warnings);

}  // namespace unmix

#endif  // UNMIX_CORE_RUN_ACQUISITION_H_
