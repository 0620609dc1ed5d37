#ifndef UNMIX_CORE_MS_TRACED_ACQUISITION_H_
#define UNMIX_CORE_MS_TRACED_ACQUISITION_H_

#include <optional>
#include <span>
#include <vector>

#include "absl/functional/function_ref.h"
#include "core/ms/acquisition.h"
#include "core/ms/mass_prior.h"
#include "core/peaks/elution_peaks.h"

namespace unmix {

// An acquisition with its MS1 traces, and what is known of its instrument.
// Fragments are traced only where they are needed, which bounds the memory.
struct TracedAcquisition {
  Polarity polarity = Polarity::kUnknown;
  TracedSeries ms1;
  std::vector<ScanSeries> ms2;
  // One for each of `ms2`.
  std::vector<NoiseModel> ms2_noise;
  // See Acquisition.
  std::vector<DependentScan> dependent;
  double ms1_tolerance_ppm = 0;
  double ms2_tolerance_ppm = 0;
  // See EstimateBlendPpm().
  double ms2_blend_ppm = 0;
  // See EstimateFragmentYield().
  double fragment_yield = 1;
  // The usual width of a peak at half height.
  double fwhm_seconds = 0;
  MassPrior mass_prior;

  // From `ms1.scans`, fills in the noise and the traces that reach `over_floor`
  // times its floor. A tolerance or width that is absent is estimated. Fails
  // only if cancelled.
  absl::Status TraceMs1(double over_floor, std::optional<double>& tolerance_ppm,
                        std::optional<double>& peak_width_seconds,
                        const Context& context);

  // What is known of the instrument, and no scan or trace.
  TracedAcquisition WithoutScans() const;

  // The indices of the series that give the spectrum of a peak: of those that
  // were recorded as it eluted, the ones that hold it farthest from their
  // edges. There are several only for several collision energies.
  std::vector<size_t> HomesOf(const ElutionPeak& peak) const;

  // The data-dependent scans of an ion, at the times that `elutes` accepts.
  // `isotopes_mz` begins with the monoisotopic peak. They are the scans that
  // selected that one; failing those, the ones that selected a heavier isotope;
  // failing those, the ones whose window it filled though another was selected.
  std::vector<const DependentScan*> DependentScansOf(
      std::span<const double> isotopes_mz,
      absl::FunctionRef<bool(double seconds)> elutes) const;
};

}  // namespace unmix

#endif  // UNMIX_CORE_MS_TRACED_ACQUISITION_H_
