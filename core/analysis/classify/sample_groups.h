// Joins a sample sheet to the rows, and sums up the results by class, dose and
// time.

#ifndef UNMIX_CORE_ANALYSIS_CLASSIFY_SAMPLE_GROUPS_H_
#define UNMIX_CORE_ANALYSIS_CLASSIFY_SAMPLE_GROUPS_H_

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "core/base/labels.h"
#include "core/base/table.h"

namespace unmix {

// The samples of one class and dose: at one time or, if that is empty, at all.
struct SampleGroup {
  SampleLabels labels;
  int samples = 0;
  // By pattern. A single sample has no standard deviations.
  std::vector<double> mean_amounts;
  std::vector<double> sd_amounts;
  std::vector<int> cluster_counts;
};

// The labels of each of `samples`. Those on one side only are counted in
// `warnings`; it is an error if none is on both.
absl::StatusOr<std::vector<std::optional<SampleLabels>>> JoinSheet(
    const SampleSheet& sheet, const std::vector<std::string>& samples,
    std::vector<std::string>& warnings);

// In order of class, dose and time, with numbers by their value. `labels` and
// `clusters` have an entry for each row of `amounts`.
std::vector<SampleGroup> GroupSamples(
    const Table& amounts, std::span<const std::optional<SampleLabels>> labels,
    std::span<const int> clusters);

}  // namespace unmix

#endif  // UNMIX_CORE_ANALYSIS_CLASSIFY_SAMPLE_GROUPS_H_
