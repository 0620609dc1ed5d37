// Compounds that have no MS1 peak of their own, and that only their fragments
// show: isomers under one peak, and interferences.

#ifndef UNMIX_CORE_DECONVOLUTION_HIDDEN_COMPOUNDS_H_
#define UNMIX_CORE_DECONVOLUTION_HIDDEN_COMPOUNDS_H_

#include <map>
#include <vector>

#include "absl/status/statusor.h"
#include "core/base/context.h"
#include "core/deconvolution/fit/joint_nmf.h"
#include "core/deconvolution/segment.h"

namespace unmix {

// Adds components for them to `nmf`, which has been fitted to `segment` with
// one component for each of `groups`, and fits on. Returns the isomers by the
// component whose MS1 peak they share. The other new components are
// interferences. Fails only if cancelled.
absl::StatusOr<std::map<int, int>> AddHiddenCompounds(
    const PickedAcquisition& acquisition,
    const std::vector<const IonGroup*>& groups, Segment& segment, JointNmf& nmf,
    const Context& context);

}  // namespace unmix

#endif  // UNMIX_CORE_DECONVOLUTION_HIDDEN_COMPOUNDS_H_
