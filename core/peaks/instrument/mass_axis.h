// Rounds a quadrupole's masses to whole ones. Its axis may be off by more than
// half a mass at one end, and hydrogens put heavy alkanes as far off.

#ifndef UNMIX_CORE_PEAKS_INSTRUMENT_MASS_AXIS_H_
#define UNMIX_CORE_PEAKS_INSTRUMENT_MASS_AXIS_H_

#include <cmath>
#include "core/chem/nominal_mass.h"
#include "core/run/scan_series.h"

namespace unmix {

// Where ions lie beside their nominal masses: offset + slope * m/z.
struct MassAxis {
  double OffsetAt(double mz) const { return offset + slope * mz; }
  double NominalMassOf(double mz) const {
    return std::floor(mz - OffsetAt(mz) + 0.5);
  }

  // As it is, it rounds as NominalMass() does.
  double offset = 0.5 - kBelowNominalMassDa;
  double slope = 0;
};

// The line that the strong centroids lie on, if that is clearly another than
// the usual one. Light ions are taken to be nearest to their own mass.
MassAxis EstimateMassAxis(const ScanSeries& scans, double floor);

}  // namespace unmix

#endif  // UNMIX_CORE_PEAKS_INSTRUMENT_MASS_AXIS_H_
