#ifndef UNMIX_CORE_COMPARISON_SCORE_PLOT_H_
#define UNMIX_CORE_COMPARISON_SCORE_PLOT_H_

#include "absl/status/status.h"
#include "core/comparison/comparison.h"

namespace unmix {

// Sets the comparison's score plots, from its tested rows. Fails only if
// cancelled.
absl::Status PlaceSamples(Comparison& comparison, Context& context);

}  // namespace unmix

#endif  // UNMIX_CORE_COMPARISON_SCORE_PLOT_H_
