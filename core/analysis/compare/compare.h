// core/analysis/compare: a study's compounds, or a table of features from any
// program, come in, and go out as the FeatureTable that core/comparison
// corrects, filters and tests. This file has the second, and study_features.h
// the first.

#ifndef UNMIX_CORE_ANALYSIS_COMPARE_COMPARE_H_
#define UNMIX_CORE_ANALYSIS_COMPARE_COMPARE_H_

#include <optional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "core/comparison/comparison.h"
#include "core/io/lists/sample_sheet.h"
#include "core/io/tables/table_reader.h"

namespace unmix {

struct CompareOptions {
  // If given, the table holds logarithms to this base.
  std::optional<double> log_base;
};

absl::Status Validate(const CompareOptions& options);

// `name` is the file's, and `sheet` is of its samples. An empty cell is absent,
// except in the areas of a study, where it was not measured.
absl::StatusOr<FeatureTable> FeaturesOfTable(
    const std::string& name, const TableFile& file, const SampleSheet& sheet,
    const CompareOptions& options, std::vector<std::string>& warnings);

}  // namespace unmix

#endif  // UNMIX_CORE_ANALYSIS_COMPARE_COMPARE_H_
