// Factorizes a range of a run as one piece, as Dubroca et al. and Rapin et al.
// do.

#ifndef UNMIX_CORE_DECONVOLUTION_PAPERS_WHOLE_RANGE_H_
#define UNMIX_CORE_DECONVOLUTION_PAPERS_WHOLE_RANGE_H_

#include <cstdint>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "core/base/context.h"
#include "core/nmf/algebra/factors.h"
#include "core/nmf/solvers/options.h"
#include "core/peaks/mass_grid.h"

namespace unmix {

struct WholeRangeOptions {
  int rank = 0;
  Solver solver = Solver::kNgmcaStochastic;
  // The width of the bins that masses are summed in, or 0.
  double subsample_da = 0;
  uint64_t seed = 0;
};

struct WholeRangeFit {
  // Over all masses of the grid. Each spectrum has maximum 1, unless it is
  // empty.
  Factors factors;
  int64_t factorized_columns = 0;
  std::vector<std::string> warnings;
};

// Finds the profiles from the masses that cleaning kept, and then each mass's
// part in them.
absl::StatusOr<WholeRangeFit> FactorizeWholeRange(
    const Survey& survey, const std::vector<GridMass>& grid,
    const WholeRangeOptions& options, Context& context);

}  // namespace unmix

#endif  // UNMIX_CORE_DECONVOLUTION_PAPERS_WHOLE_RANGE_H_
