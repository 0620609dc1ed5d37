#ifndef UNMIX_CORE_PEAKS_PICKED_ACQUISITION_H_
#define UNMIX_CORE_PEAKS_PICKED_ACQUISITION_H_

#include <cstddef>
#include <span>
#include <vector>

#include "absl/functional/function_ref.h"
#include "core/chem/mass_prior.h"
#include "core/peaks/peak_picking.h"
#include "core/run/dependent_scan.h"

namespace unmix {

// An acquisition with its MS1 EICs, and what is known of its instrument. The
// EICs of fragments are built only where they are needed, which bounds the
// memory.
struct PickedAcquisition : PickedPeaks {
  Polarity polarity = Polarity::kUnknown;
  // Of MS1; see DropWeakScans().
  int weak_scans = 0;
  std::vector<ScanSeries> ms2;
  // One for each of `ms2`.
  std::vector<NoiseModel> ms2_noise;
  // See Acquisition.
  std::vector<DependentScan> dependent;
  double ms2_tolerance_ppm = 0;
  // See EstimateBlendPpm().
  double ms2_blend_ppm = 0;
  // See EstimateFragmentYield().
  double fragment_yield = 1;
  MassPrior mass_prior;

  // `ms2` or, failing that, the data-dependent scans as one series. In order of
  // precursor, they repeat their fragments too.
  std::vector<ScanSeries> FragmentSeries() const;

  // One detector records all. A series that exceeds the ceiling of MS1 is on
  // another scale, and is left linear.
  void ShareSaturationWithMs2();

  // What is known of the instrument, and no scan or EIC.
  PickedAcquisition WithoutScans() const;

  // The indices of the series that give the spectrum of a peak: of those that
  // were recorded as it eluted, the ones that hold it farthest from their
  // edges. There are several only for several collision energies.
  std::vector<size_t> WindowsIsolating(const ElutionPeak& peak) const;

  // The data-dependent scans of an ion, at the times that `elutes` accepts.
  // `isotopes_mz` begins with the monoisotopic peak. They are the scans that
  // selected that one; failing those, the ones that selected a heavier isotope;
  // failing those, the ones whose window it filled though another was selected.
  std::vector<const DependentScan*> DependentScansOf(
      std::span<const double> isotopes_mz,
      absl::FunctionRef<bool(double seconds)> elutes) const;
};

}  // namespace unmix

#endif  // UNMIX_CORE_PEAKS_PICKED_ACQUISITION_H_
