// Weighs the cells of a matrix by their noise.

#ifndef UNMIX_CORE_NMF_WEIGHTS_H_
#define UNMIX_CORE_NMF_WEIGHTS_H_

#include <armadillo>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "core/base/context.h"
#include "core/nmf/algebra/problem.h"
#include "core/nmf/solvers/options.h"

namespace unmix {

struct WeightedData {
  arma::mat x;
  arma::mat weights;
  std::vector<std::string> warnings = {};
};

// The matrix and its weights under `options.weighting`, times those that
// `problem` has. Fills in the noise and the smoothing where `options`, which
// must have a rank, leaves them to the data. The noise is in the problem's
// units.
//
// Noise that was clipped at zero would pass for a faint signal in every
// channel. So for inverse-variance least squares, zeros get back their negative
// mean.
absl::StatusOr<WeightedData> WeighByNoise(const Problem& problem,
                                          NmfOptions& options,
                                          Context& context);

}  // namespace unmix

#endif  // UNMIX_CORE_NMF_WEIGHTS_H_
