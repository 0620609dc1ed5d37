// A step of all elution profiles at once, in which the heights follow (variable
// projection). Where compounds share most of their ions, a profile can take in
// some of its neighbour's while the heights make up for it. Fitting the two in
// turn would take hundreds of passes to undo that.

#ifndef UNMIX_CORE_DECONVOLUTION_FIT_JOINT_STEP_H_
#define UNMIX_CORE_DECONVOLUTION_FIT_JOINT_STEP_H_

#include <vector>

#include "core/deconvolution/fit/block_solver.h"
#include "core/deconvolution/fit/elution_profile.h"

namespace unmix {

// One damped Gauss-Newton step from `profiles`, to which `solver` has just
// fitted `block`. Each channel keeps the components that it has.
std::vector<ElutionProfile> StepJointly(const Block& block, BlockSolver& solver,
                                        std::vector<ElutionProfile> profiles);

}  // namespace unmix

#endif  // UNMIX_CORE_DECONVOLUTION_FIT_JOINT_STEP_H_
