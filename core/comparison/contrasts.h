#ifndef UNMIX_CORE_COMPARISON_CONTRASTS_H_
#define UNMIX_CORE_COMPARISON_CONTRASTS_H_

#include "absl/status/status.h"
#include "core/comparison/comparison.h"

namespace unmix {

// Tests the rows that passed the filters between the classes of samples, and
// fills in the control. Fails only if cancelled.
absl::Status TestContrasts(Comparison& comparison, Context& context);

}  // namespace unmix

#endif  // UNMIX_CORE_COMPARISON_CONTRASTS_H_
