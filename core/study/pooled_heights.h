// The other half of the factorization of a study: the heights, for the amounts
// and profiles of all runs.

#ifndef UNMIX_CORE_STUDY_POOLED_HEIGHTS_H_
#define UNMIX_CORE_STUDY_POOLED_HEIGHTS_H_

#include <vector>

#include "absl/status/statusor.h"
#include "core/base/context.h"
#include "core/study/run_fit.h"
#include "core/study/shared_factors.h"

namespace unmix {

// Sums each channel's normal equations over the runs, so its memory does not
// depend on their number.
class PooledHeights {
 public:
  // By block, then by channel.
  using Loadings = std::vector<std::vector<std::vector<Loading>>>;

  // `shared` must outlive it.
  explicit PooledHeights(SharedFactors& shared);

  void Add(RunFit& run);

  // Sets the shared heights to the likeliest sparse choice, as JointNmf would
  // for one run. The loadings also have what is in doubt. Fails only if
  // cancelled.
  absl::StatusOr<Loadings> Solve(const Context& context);

 private:
  struct Sums {
    // The lower triangle, row after row.
    std::vector<double> gram;
    std::vector<double> pull;
  };

  static std::vector<Loading> SolveChannel(Sums sums,
                                           SparseRegression& regression,
                                           SharedChannel& channel);

  SharedFactors& shared_;
  std::vector<std::vector<Sums>> sums_;
};

}  // namespace unmix

#endif  // UNMIX_CORE_STUDY_POOLED_HEIGHTS_H_
