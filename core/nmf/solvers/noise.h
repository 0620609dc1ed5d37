// Estimates a matrix's noise, whose variance has an additive part and one that
// grows with the square of the value.

#ifndef UNMIX_CORE_NMF_SOLVERS_NOISE_H_
#define UNMIX_CORE_NMF_SOLVERS_NOISE_H_

#include <armadillo>
#include <optional>

#include "core/base/context.h"
#include "core/stats/noise_model.h"

namespace unmix {

// Whether neighbouring rows are alike, as the scans of a run are.
bool RowsAreOrdered(const arma::mat& x);

// Each column averaged over `rows` rows, rounded up to an odd number.
arma::mat MovingAverage(const arma::mat& x, int rows);

// `x` with its gross spikes cut down, judged without a model: in a time series
// by the running median, and otherwise by the rest of a cell's row and column.
// Leaves the work undone once `context` is cancelled.
arma::mat WithoutSpikes(const arma::mat& x, const Context& context);

// Noise that was clipped at zero leaves channels that are zero half of the time
// and otherwise half-normal. Its standard deviation, if `x` has many such
// channels.
std::optional<double> ClippedSigma(const arma::mat& x,
                                   const arma::mat& expected);

// From fourth differences down the columns, which cancel a smooth signal. Cells
// where `known` is zero are left out; it is empty if all are known.
NoiseModel EstimateNoiseOverTime(const arma::mat& x, const arma::mat& known);

// From the residuals of `fitted`, a factorization of `rank` components.
NoiseModel EstimateNoiseFromFit(const arma::mat& x, const arma::mat& known,
                                const arma::mat& fitted, int rank);

}  // namespace unmix

#endif  // UNMIX_CORE_NMF_SOLVERS_NOISE_H_
