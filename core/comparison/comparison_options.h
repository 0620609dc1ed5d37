// proto/unmix/v1/compare.proto says what each option is for.

#ifndef UNMIX_CORE_COMPARISON_COMPARISON_OPTIONS_H_
#define UNMIX_CORE_COMPARISON_COMPARISON_OPTIONS_H_

#include <cstdint>
#include <optional>
#include <span>
#include <string>

#include "absl/status/status.h"
#include "core/study/area_table.h"

namespace unmix {

enum class NormalizeBy { kInternalStandards, kAmount, kPqn };

struct ComparisonOptions {
  bool skip_correction = false;
  std::optional<NormalizeBy> normalize_by;
  // Ids or names of rows, parted by semicolons or commas.
  std::string internal_standards;

  double max_blank_ratio = kBlankHeldRatio;
  // The limit that is usual for untargeted LC-MS and GC-MS.
  double max_qc_rsd = 0.3;
  // Under it, most of every class would be substitutes for absent cells.
  double min_present_share = 0.5;
  bool skip_filters = false;

  // If empty, the class that is named like one, or else the first by name.
  std::string control;
  bool rank_test = false;
  bool ignore_subjects = false;
  uint64_t seed = 0;
};

// The checks that need no data.
absl::Status Validate(const ComparisonOptions& options);

// Those that need only the sheet, so that a study can fail before its work.
absl::Status CheckAgainstSamples(const ComparisonOptions& options,
                                 std::span<const StudySample> samples);

}  // namespace unmix

#endif  // UNMIX_CORE_COMPARISON_COMPARISON_OPTIONS_H_
