// core/stats: statistics that know nothing of mass spectrometry. A Table comes
// in as it was read, and goes out fit to be factorized. This file takes it
// through the steps: a range of the axis (axis.h), baselines (baseline.h),
// alignment (nmr_alignment.h), excluded regions and bins (axis.h), then
// normalization, transform and scaling. docs/preprocessing.md says what each
// does.
//
// The rest serve later folders: clustering.h and thresholds.h divide scores
// into classes, matching.h pairs components, quantile.h and noise_model.h
// describe scatter, drift.h follows a response along a sequence of injections,
// and significance.h tests whether groups differ.

#ifndef UNMIX_CORE_STATS_PREPROCESSING_H_
#define UNMIX_CORE_STATS_PREPROCESSING_H_

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "core/base/context.h"
#include "core/base/table.h"

namespace unmix {

enum class Normalization { kTotalSum, kPqn };
enum class Transform { kSqrt, kLogFoldChange };
enum class Scaling { kPareto, kUnitVariance };

struct AxisRange {
  double low = 0;
  double high = 0;
};

struct Preprocessing {
  std::optional<double> axis_min;
  std::optional<double> axis_max;
  std::vector<AxisRange> exclude;
  std::optional<double> baseline_width;
  std::optional<double> align_max_shift;
  std::optional<double> bin_width;
  bool refuse_negative = false;
  std::optional<Normalization> normalization;
  std::optional<Transform> transform;
  std::optional<Scaling> scaling;

  bool uses_axis() const {
    return axis_min || axis_max || !exclude.empty() || baseline_width ||
           align_max_shift || bin_width;
  }
  bool has_steps() const {
    return uses_axis() || normalization || transform || scaling;
  }
};

struct PreprocessingOutcome {
  int64_t negative_cells = 0;
  std::vector<std::string> warnings;
};

absl::Status Validate(const Preprocessing& options);

// Changes `table`, in which NaN is a missing cell, and leaves no cell negative
// or infinite. Errors do not name the table.
absl::StatusOr<PreprocessingOutcome> Preprocess(const Preprocessing& options,
                                                Table& table, Context& context);

// Evens out the rows' dilution, and returns what each was divided by.
std::vector<double> Normalize(Normalization method, Table& table,
                              std::vector<std::string>& warnings);

}  // namespace unmix

#endif  // UNMIX_CORE_STATS_PREPROCESSING_H_
