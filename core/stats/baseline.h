// The slow background under the peaks of a spectrum.

#ifndef UNMIX_CORE_STATS_BASELINE_H_
#define UNMIX_CORE_STATS_BASELINE_H_

#include <span>
#include <string>
#include <vector>

#include "absl/status/status.h"
#include "core/base/context.h"
#include "core/base/table.h"

namespace unmix {

// Subtracts from each row what is broader than `width` on the axis, by SNIP
// (Ryan et al., 1988). NaN is a missing cell.
absl::Status RemoveBaselines(std::span<const double> axis, double width,
                             Table& table, Context& context);

// If the rows are spectra whose signal is mostly baseline, says so and names
// the flag.
void WarnOfBaseline(const Table& table, std::vector<std::string>& warnings);

}  // namespace unmix

#endif  // UNMIX_CORE_STATS_BASELINE_H_
