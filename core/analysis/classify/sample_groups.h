// Sums up the results by class, dose and time.

#ifndef UNMIX_CORE_ANALYSIS_CLASSIFY_SAMPLE_GROUPS_H_
#define UNMIX_CORE_ANALYSIS_CLASSIFY_SAMPLE_GROUPS_H_

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "core/base/labels.h"
#include "core/base/table.h"

namespace unmix {

// The cluster of a QC.
inline constexpr int kNoCluster = -1;

struct ClusteredSample {
  // From 0.
  int cluster = 0;
  double silhouette = 0;
  int pca_cluster = 0;
  double pca_silhouette = 0;
  std::optional<SampleLabels> labels;
};

// The samples of one class and dose: at one time or, if that is empty, at all.
struct SampleGroup {
  SampleLabels labels;
  int samples = 0;
  // By pattern. A single sample has no standard deviations.
  std::vector<double> mean_amounts;
  std::vector<double> sd_amounts;
  std::vector<int> cluster_counts;
};

// In order of class, dose and time, with numbers by their value. `samples` has
// one for each row of `amounts`.
std::vector<SampleGroup> GroupSamples(const Table& amounts,
                                      std::span<const ClusteredSample> samples);

}  // namespace unmix

#endif  // UNMIX_CORE_ANALYSIS_CLASSIFY_SAMPLE_GROUPS_H_
