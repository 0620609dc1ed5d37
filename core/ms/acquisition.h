#ifndef UNMIX_CORE_MS_ACQUISITION_H_
#define UNMIX_CORE_MS_ACQUISITION_H_

#include <cstddef>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "absl/status/statusor.h"
#include "core/ms/scan.h"

namespace unmix {

// Scans that repeat one measurement: MS1, or MS2 of one isolation window.
struct ScanSeries {
  std::optional<IsolationWindow> window;
  // Ascending, one for each spectrum.
  std::vector<double> seconds;
  // Without peaks of zero intensity.
  std::vector<Spectrum> spectra;

  // The usual time from one scan to the next.
  double CycleSeconds() const;

  // The indices [first, end) of the scans from `from` to `to` seconds.
  std::pair<int, int> ScansBetween(double from, double to) const;
};

// The scans of one polarity of a data-independent run.
struct Acquisition {
  Polarity polarity = Polarity::kUnknown;
  ScanSeries ms1;
  std::vector<ScanSeries> ms2;
};

// Sorts scans into series by their polarity and window, never by their place in
// the cycle. Scans that fit no series are left out and counted in `warnings`.
// Fails, with the remedy, unless the run is centroided and data-independent.
absl::StatusOr<std::vector<Acquisition>> SortIntoAcquisitions(
    std::vector<Scan> scans, std::vector<std::string>& warnings);

}  // namespace unmix

#endif  // UNMIX_CORE_MS_ACQUISITION_H_
