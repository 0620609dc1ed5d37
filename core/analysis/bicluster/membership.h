// Who is in a bicluster, and how surely.

#ifndef UNMIX_CORE_ANALYSIS_BICLUSTER_MEMBERSHIP_H_
#define UNMIX_CORE_ANALYSIS_BICLUSTER_MEMBERSHIP_H_

#include <armadillo>
#include <cstdint>

#include "absl/status/statusor.h"
#include "core/analysis/bicluster/bicluster.h"

namespace unmix {

// The features of a bicluster differ widely in strength. On their roots, a
// threshold falls between those that are in and those that are out, and not
// between the strong and the weak. A negative score counts as 0.
Membership MembersOf(const arma::vec& scores, Threshold method, bool by_roots);

// For each column of `amounts`, which fit `x`: how well its samples recur when
// the spectra come from a part of the samples and features, as a mean Jaccard
// index. NaN is a missing cell. Fails only if cancelled.
absl::StatusOr<arma::vec> StabilityOfBiclusters(const arma::mat& x,
                                                const arma::mat& amounts,
                                                const BiclusterOptions& options,
                                                Context& context);

}  // namespace unmix

#endif  // UNMIX_CORE_ANALYSIS_BICLUSTER_MEMBERSHIP_H_
