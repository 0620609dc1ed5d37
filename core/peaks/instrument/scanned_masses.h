// Which masses a run recorded, and when. An ion that was not looked for is not
// absent.

#ifndef UNMIX_CORE_PEAKS_INSTRUMENT_SCANNED_MASSES_H_
#define UNMIX_CORE_PEAKS_INSTRUMENT_SCANNED_MASSES_H_

#include <vector>

#include "core/run/scan_series.h"

namespace unmix {

struct ScannedMasses {
  // The ions of selected ion monitoring (SIM), from some time on.
  struct Group {
    double from_seconds = 0;
    // Nominal, and ascending.
    std::vector<double> masses;
  };

  // `is_marked` says that the file marks its scans as SIM. Otherwise they are
  // taken for that if a few masses are in every scan, on and off the peaks.
  static ScannedMasses Of(const ScanSeries& scans, bool is_marked);

  bool selected_ions() const { return !groups.empty(); }
  bool Has(double mz, double seconds) const;

  // Nominal, as all masses here.
  double low_mz = 0;
  double high_mz = 1e9;
  // Those within the range that were taken out of a full scan, as the ions of a
  // reagent may be. Ascending.
  std::vector<double> blanked;
  // In order of time. Empty for full scans.
  std::vector<Group> groups;
};

}  // namespace unmix

#endif  // UNMIX_CORE_PEAKS_INSTRUMENT_SCANNED_MASSES_H_
