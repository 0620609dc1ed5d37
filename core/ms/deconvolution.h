#ifndef UNMIX_CORE_MS_DECONVOLUTION_H_
#define UNMIX_CORE_MS_DECONVOLUTION_H_

#include <cstdint>
#include <optional>
#include <vector>

#include "absl/status/statusor.h"
#include "core/base/context.h"
#include "core/ms/elution_peaks.h"
#include "core/ms/ion_groups.h"
#include "core/nmf/options.h"

namespace unmix {

struct TracedAcquisition {
  TracedSeries ms1;
  std::vector<TracedSeries> ms2;
  double ms2_tolerance_ppm = 0;
  // The usual width of a peak at half height.
  double fwhm_seconds = 0;
};

struct UnmixedIon {
  // Of the monoisotopic peak.
  double mz = 0;
  double height = 0;
  // In intensity times seconds.
  double area = 0;
  int charge = 1;
  // Whether any isolation window holds the ion.
  bool isolated = false;
  // At their heights at the apex, without their heavier isotopes.
  Spectrum fragments;
};

struct UnmixedCompound {
  double apex_seconds = 0;
  // One for each species of the group, in its order.
  std::vector<UnmixedIon> ions;
};

// Gives each of `groups`, which are in order of time, its share of the MS1 and
// MS2 signal. The run is cut into overlapping stretches, and in each the MS1
// traces and those of all windows are factorized together. A compound is taken
// from the one stretch whose middle holds it. With a `solver`, each window is
// then factorized again by that; see RefitWindows().
absl::StatusOr<std::vector<UnmixedCompound>> Deconvolve(
    const TracedAcquisition& acquisition, const std::vector<IonGroup>& groups,
    std::optional<Solver> solver, uint64_t seed, Context& context);

}  // namespace unmix

#endif  // UNMIX_CORE_MS_DECONVOLUTION_H_
