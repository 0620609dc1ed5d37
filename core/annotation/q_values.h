// The false discovery rate of names, from their decoys.

#ifndef UNMIX_CORE_ANNOTATION_Q_VALUES_H_
#define UNMIX_CORE_ANNOTATION_Q_VALUES_H_

#include <span>
#include <vector>

namespace unmix {

// The best scores of one query. Zero stands for no match.
struct TargetDecoyScores {
  double target = 0;
  double decoy = 0;
};

// For each query, the least false discovery rate of any score cut that admits
// its target, by target-decoy competition: (winning decoys + 1) / winning
// targets. So n names can have no less than 1 / n. A higher score never has a
// higher value.
std::vector<double> QValues(std::span<const TargetDecoyScores> queries);

// The same where decoys do not compete, since each query was searched
// `searches` times without its answer: (decoys / searches + 1) / targets. Zero
// stands for no match here too.
std::vector<double> QValues(std::span<const double> targets,
                            std::vector<double> decoys, int searches);

// What the manual advises to accept.
inline constexpr double kAcceptedQValue = 0.05;

}  // namespace unmix

#endif  // UNMIX_CORE_ANNOTATION_Q_VALUES_H_
