// The step of JointNmf that fits the heights, for all runs of a study at once.

#ifndef UNMIX_CORE_DECONVOLUTION_FIT_SHARED_HEIGHTS_H_
#define UNMIX_CORE_DECONVOLUTION_FIT_SHARED_HEIGHTS_H_

#include <vector>

#include "absl/status/statusor.h"
#include "core/base/context.h"
#include "core/deconvolution/fit/joint_nmf.h"

namespace unmix {

// By block, then by channel.
using SharedCandidates = std::vector<std::vector<std::vector<Candidate>>>;
using SharedLoadings = std::vector<std::vector<std::vector<Loading>>>;

// Sums each channel's normal equations over the runs, so its memory does not
// depend on their number.
class SharedHeights {
 public:
  // `shared` must outlive it.
  explicit SharedHeights(SharedCandidates& shared);

  // `run` has been fitted to `blocks`, which have the shared channels or none.
  void Add(const std::vector<Block>& blocks, JointNmf& run);

  // Sets each Candidate::shared_height that has a value to the likeliest sparse
  // choice. The loadings also have what is in doubt. Fails only if cancelled.
  absl::StatusOr<SharedLoadings> Solve(const Context& context);

 private:
  struct Sums {
    // The lower triangle, row after row.
    std::vector<double> gram;
    // With what the present heights leave.
    std::vector<double> pull;
  };

  std::vector<Loading> SolveChannel(Sums sums, SparseRegression& regression,
                                    std::vector<Candidate>& candidates) const;

  SharedCandidates& shared_;
  // The largest of the runs.
  double misfit_share_ = 0;
  std::vector<std::vector<Sums>> sums_;
};

}  // namespace unmix

#endif  // UNMIX_CORE_DECONVOLUTION_FIT_SHARED_HEIGHTS_H_
