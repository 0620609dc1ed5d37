#ifndef UNMIX_CORE_DECONVOLUTION_DECONVOLUTION_H_
#define UNMIX_CORE_DECONVOLUTION_DECONVOLUTION_H_

#include <cstdint>
#include <optional>
#include <vector>

#include "absl/status/statusor.h"
#include "core/base/context.h"
#include "core/deconvolution/unmixed_compound.h"
#include "core/ions/ion_groups.h"
#include "core/nmf/solvers/options.h"
#include "core/peaks/picked_acquisition.h"

namespace unmix {

struct DeconvolutionOptions {
  // If given, each window is factorized again by this; see RefitWindows().
  std::optional<Solver> solver = std::nullopt;
  uint64_t seed = 0;
  // See UnmixedCompound::shares.
  bool keep_shares = false;
};

// Gives each of `groups`, which are in order of time, its share of the MS1 and
// MS2 signal. The run is cut into overlapping segments, and in each the MS1
// EICs and those of all windows are factorized together. A group is taken
// from the one segment whose middle holds it, as two compounds if its fragments
// show two.
absl::StatusOr<Deconvolution> Deconvolve(const PickedAcquisition& acquisition,
                                         const std::vector<IonGroup>& groups,
                                         const DeconvolutionOptions& options,
                                         Context& context);

}  // namespace unmix

#endif  // UNMIX_CORE_DECONVOLUTION_DECONVOLUTION_H_
