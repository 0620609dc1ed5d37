// core/analysis/annotate: takes the result of identify or resolve and other
// libraries or standards, and gives the same rows with new names and formulas.

#ifndef UNMIX_CORE_ANALYSIS_ANNOTATE_ANNOTATE_H_
#define UNMIX_CORE_ANALYSIS_ANNOTATE_ANNOTATE_H_

#include <span>

#include "absl/status/status.h"
#include "core/analysis/identify/identify.h"
#include "core/analysis/resolve/resolve.h"

namespace unmix {

// These read the result's compounds, which have no names, and its options,
// which have their estimates filled in. They set the names, the counts of
// those and the warnings. Rows keep their order, and the ion that heads them:
// a result holds no other ion's spectrum. The matches point into `libraries`.
absl::Status Annotate(std::span<const Library* const> libraries,
                      Context& context, IdentifyResult& result);
absl::Status Annotate(std::span<const Library* const> libraries,
                      Context& context, ResolveResult& result);

}  // namespace unmix

#endif  // UNMIX_CORE_ANALYSIS_ANNOTATE_ANNOTATE_H_
