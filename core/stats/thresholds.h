// Automatic thresholds that divide scores into a low and a high class.

#ifndef UNMIX_CORE_STATS_THRESHOLDS_H_
#define UNMIX_CORE_STATS_THRESHOLDS_H_

#include <vector>

namespace unmix {

enum class Threshold {
  // The most variance between the two classes.
  kOtsu,
  // Midway between the classes' means, repeated from the mean of all.
  kIterativeSelection,
  // Where the memberships of two fuzzy clusters are equal.
  kFuzzyCMeans,
  // Kapur's: the most entropy in the two classes' histograms.
  kMaxEntropy,
};

// The value that parts `values`, which are not empty, into a low and a high
// class. The high ones lie above it; there are none if all are equal.
double ChooseThreshold(std::vector<double> values, Threshold method);

}  // namespace unmix

#endif  // UNMIX_CORE_STATS_THRESHOLDS_H_
