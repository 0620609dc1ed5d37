#ifndef UNMIX_CORE_NMF_HALS_H_
#define UNMIX_CORE_NMF_HALS_H_

#include <armadillo>

#include "absl/status/statusor.h"
#include "core/base/context.h"
#include "core/nmf/factors.h"
#include "core/nmf/stop_reason.h"

namespace unmix {

struct StoppingRule {
  int max_iterations = 0;
  // Stop once ten iterations have lowered the error by less than this share of
  // it. With 0, every iteration runs.
  double tolerance = 0;
};

struct Solution {
  Factors factors;
  int iterations = 0;
  StopReason stop_reason = StopReason::kIterationLimit;
};

// Minimises |x - amounts * spectra.t()| in the Frobenius norm over non-negative
// factors, by hierarchical alternating least squares with the extrapolation of
// Ang and Gillis (2019). Returns the best pair that it met. `x` must not be all
// zero.
absl::StatusOr<Solution> SolveHals(const arma::mat& x, Factors start,
                                   const StoppingRule& rule, Context& context);

}  // namespace unmix

#endif  // UNMIX_CORE_NMF_HALS_H_
