// Sums up what a factorization leaves unexplained, for the plots of a report.

#ifndef UNMIX_CORE_NMF_RESIDUALS_H_
#define UNMIX_CORE_NMF_RESIDUALS_H_

#include <armadillo>

#include "absl/status/statusor.h"
#include "core/base/context.h"
#include "core/nmf/algebra/factors.h"
#include "core/nmf/residual_summary.h"

namespace unmix {

// A matrix as it was fitted.
struct ScaledData {
  // Over `unit`. A negative cell counts as zero.
  arma::mat x;
  // Empty, or 0 for each missing cell and 1 for the rest.
  arma::mat known;
  double unit = 1;
};

// `factors` are in the matrix's own units. Fails only if cancelled.
absl::StatusOr<ResidualSummary> SummarizeResiduals(const ScaledData& data,
                                                   const Factors& factors,
                                                   Context& context);

}  // namespace unmix

#endif  // UNMIX_CORE_NMF_RESIDUALS_H_
