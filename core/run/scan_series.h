// Scans in order of time that repeat one measurement. EICs are built from them.

#ifndef UNMIX_CORE_RUN_SCAN_SERIES_H_
#define UNMIX_CORE_RUN_SCAN_SERIES_H_

#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <utility>
#include <vector>

#include "core/run/run.h"

namespace unmix {

// Fewer scans cannot show a peak.
inline constexpr int kMinSeriesScans = 5;

// Where a window that moves lies from some time on.
struct WindowStep {
  double seconds = 0;
  IsolationWindow window;
};

// Scans that repeat one measurement: MS1, or MS2 of one range of precursors.
// It points into the run, which must outlive it.
struct ScanSeries {
  // Ascending, one for each spectrum.
  std::vector<double> seconds;
  std::vector<Centroids> spectra;

  // MS2 only. The precursors that every scan isolated or, if the window moves,
  // that any did.
  IsolationWindow range = {};
  // One window, or two staggered ones whose scans take turns.
  std::vector<IsolationWindow> windows = {};
  // If there are two, the index of each scan's window.
  std::vector<uint8_t> phases = {};
  // If the window moves, its places in order of time.
  std::vector<WindowStep> steps = {};

  // What spectra point to that were made of several scans.
  std::shared_ptr<const std::vector<std::vector<Centroid>>> own_centroids = {};

  int size() const { return static_cast<int>(seconds.size()); }

  // The usual time from one scan to the next. It reads every scan's time.
  double CycleSeconds() const;

  // The indices [first, end) of the scans from `from` to `to` seconds.
  std::pair<int, int> ScansBetween(double from, double to) const;

  // `range` and one of `windows`, as they were at a time.
  IsolationWindow RangeAt(double moment) const;
  IsolationWindow WindowAt(double moment, size_t phase) const {
    return steps.empty() ? windows[phase] : RangeAt(moment);
  }
};

// `scans` are in order of time.
ScanSeries SeriesOf(std::span<const StoredScan* const> scans);

bool CanShowAPeak(const ScanSeries& series);

// Whether a window with so many scans lasts for a good part of the run.
bool IsLastingWindow(int64_t scans, const ScanSeries& ms1);

}  // namespace unmix

#endif  // UNMIX_CORE_RUN_SCAN_SERIES_H_
