// A quadrupole records one mass after another, so each sees another moment of a
// peak. That tilts the spectra on its flanks.

#ifndef UNMIX_CORE_PEAKS_INSTRUMENT_SCAN_SKEW_H_
#define UNMIX_CORE_PEAKS_INSTRUMENT_SCAN_SKEW_H_

#include <vector>

namespace unmix {

struct ScanSkew {
  // By how much an ion is recorded later than its scan's time.
  double DelayAt(double mz) const {
    return seconds_per_da * (mz - reference_mz);
  }

  // Negative for a scan from the heavy masses down, and 0 for an analyser that
  // records all at once.
  double seconds_per_da = 0;
  // The scan's time is taken to be that of this mass, which is a usual one.
  double reference_mz = 0;
};

// The top of an ion's peak, as recorded.
struct IonApex {
  double mz = 0;
  double seconds = 0;
  double fwhm_seconds = 0;
};

// From how the apexes of a compound's ions move with their masses. The slope is
// 0 unless several compounds agree on it. `apexes` are of strong peaks.
ScanSkew EstimateSkew(std::vector<IonApex> apexes, double cycle_seconds);

}  // namespace unmix

#endif  // UNMIX_CORE_PEAKS_INSTRUMENT_SCAN_SKEW_H_
