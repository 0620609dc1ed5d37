// The last step of naming, which identify, resolve and annotate share: the
// laboratory's standards, and a formula for every row.

#ifndef UNMIX_CORE_ANALYSIS_LAST_NAMES_H_
#define UNMIX_CORE_ANALYSIS_LAST_NAMES_H_

#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "core/annotation/compound.h"
#include "core/annotation/standards/standard.h"
#include "core/base/context.h"
#include "core/peaks/instrument/peak_options.h"

namespace unmix {

struct LastNameOptions {
  // Null without a list. A result's matches point into it.
  std::shared_ptr<const StandardList> standards;
  // If absent, the tolerance for libraries' times, or else one that suits the
  // peaks' width.
  std::optional<double> standard_rt_tolerance_seconds;
  bool skip_formulas = false;
};

absl::Status ValidateLastNameOptions(const LastNameOptions& options);

// What the analysis has settled on.
struct NamingSetting {
  // With their estimates filled in.
  const PeakOptions& peaks;
  std::optional<double> rt_tolerance_seconds;
  // Its seconds are left out.
  StandardTolerances tolerances;
};

// Returns the names of the standards that name no row, and fills in `options`.
// Fails only if cancelled.
absl::StatusOr<std::vector<std::string>> FinishNames(
    std::span<const Library* const> libraries, const NamingSetting& setting,
    Context& context, LastNameOptions& options, std::span<Compound> compounds,
    std::vector<std::string>& warnings);

}  // namespace unmix

#endif  // UNMIX_CORE_ANALYSIS_LAST_NAMES_H_
