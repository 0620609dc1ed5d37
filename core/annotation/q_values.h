// The false discovery rate of names, from their decoys.

#ifndef UNMIX_CORE_ANNOTATION_Q_VALUES_H_
#define UNMIX_CORE_ANNOTATION_Q_VALUES_H_

#include <span>
#include <vector>

namespace unmix {

// The best scores of one query. Zero stands for no match.
struct TargetDecoyScores {
  double target = 0;
  // One for each search with decoys in place of the candidates. Empty if it has
  // no candidates.
  std::vector<double> decoys;
};

// For each query, the least false discovery rate of any score cut that admits
// its target. A higher score never has a higher value.
//
// In each search, the decoy competes with the target. One that wins counts as
// an error, and so does the target that it beat, since that is still reported.
// The rate is (errors + 1) / searches / targets.
std::vector<double> QValues(std::span<const TargetDecoyScores> queries);

// The same where decoys do not compete, since each query was searched
// `searches` times without its answer. Each of `decoys` is an error.
std::vector<double> QValues(std::span<const double> targets,
                            std::span<const double> decoys, int searches);

// What the manual advises to accept.
inline constexpr double kAcceptedQValue = 0.05;

}  // namespace unmix

#endif  // UNMIX_CORE_ANNOTATION_Q_VALUES_H_
