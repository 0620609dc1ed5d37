#ifndef UNMIX_CORE_COMPARISON_CORRECTION_H_
#define UNMIX_CORE_COMPARISON_CORRECTION_H_

#include "absl/status/status.h"
#include "core/comparison/comparison.h"

namespace unmix {

// Sets the rows' corrected areas, the failed QCs and the number of batches. The
// steps are internal standards, amounts, drift and batches, and PQN, each if it
// is asked for and possible. Fails only if cancelled.
absl::Status CorrectAreas(Comparison& comparison, Context& context);

}  // namespace unmix

#endif  // UNMIX_CORE_COMPARISON_CORRECTION_H_
