// Lets the general NMF solvers be compared on the windows of a run.

#ifndef UNMIX_CORE_DECONVOLUTION_REFIT_H_
#define UNMIX_CORE_DECONVOLUTION_REFIT_H_

#include <cstdint>
#include <vector>

#include "absl/status/status.h"
#include "core/base/context.h"
#include "core/nmf/solvers/options.h"

namespace unmix {

struct Block;
struct JointFit;

// Factorizes each isolation window of a segment again with a general solver,
// together with the MS1 EICs of its compounds and starting from `fit`, and
// puts the fragments that it finds in place of those there. `blocks` begins
// with MS1.
absl::Status RefitWindows(const std::vector<Block>& blocks, Solver solver,
                          uint64_t seed, const Context& context, JointFit& fit);

}  // namespace unmix

#endif  // UNMIX_CORE_DECONVOLUTION_REFIT_H_
