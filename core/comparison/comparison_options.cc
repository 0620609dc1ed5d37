#include "core/comparison/comparison_options.h"

#include <algorithm>
#include <set>
#include <vector>

#include "absl/strings/str_cat.h"
#include "core/base/errors.h"
#include "core/base/status_macros.h"
#include "core/base/text.h"

namespace unmix {

absl::Status Validate(const ComparisonOptions& options) {
  // Bytes. The summary repeats the list.
  constexpr size_t kMaxListBytes = 20'000;
  UNMIX_RETURN_IF_ERROR(
      CheckOptionRange("max_blank_ratio", options.max_blank_ratio, 0, 1e6));
  // Hardly any RSD is over 10, and a percentage is the likelier meaning.
  if (!(options.max_qc_rsd >= 0 && options.max_qc_rsd < 10))
    return InvalidOptionError("max_qc_rsd", options.max_qc_rsd,
                              "a share, such as 0.3 for 30%");
  if (options.internal_standards.size() > kMaxListBytes)
    return OptionConflictError(
        "internal_standards is too long. Give the rows' ids, not their names.");
  return CheckOptionRange("min_present_share", options.min_present_share, 0, 1);
}

absl::Status CheckAgainstSamples(const ComparisonOptions& options,
                                 std::span<const StudySample> samples) {
  if (options.normalize_by == NormalizeBy::kAmount &&
      std::ranges::none_of(samples, [](const StudySample& sample) {
        return sample.amount.has_value();
      }))
    return OptionConflictError(
        "normalize_by is amount, but no sample has one. Give the sample sheet "
        "a column \"amount\" of plain numbers.");
  std::set<std::string> classes;
  for (const StudySample& sample : samples) {
    if (sample.type == SampleType::kSample && !sample.class_name.empty())
      classes.insert(sample.class_name);
  }
  if (options.control.empty() || classes.contains(options.control))
    return absl::OkStatus();
  return OptionConflictError(absl::StrCat(
      "control is ", Quoted(options.control),
      ", which no sample has as its class. ",
      classes.empty()
          ? "Give a sample sheet with a column \"class\"."
          : absl::StrCat("Give one of: ",
                         ShortList({classes.begin(), classes.end()}), ".")));
}

}  // namespace unmix
