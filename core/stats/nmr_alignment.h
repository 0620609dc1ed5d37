#ifndef UNMIX_CORE_STATS_NMR_ALIGNMENT_H_
#define UNMIX_CORE_STATS_NMR_ALIGNMENT_H_

#include <vector>

#include "absl/status/status.h"
#include "core/base/context.h"
#include "core/base/table.h"

namespace unmix {

// Undoes the shifts that pH and salt give NMR peaks. The axis is cut at the
// valleys of the mean row, and each segment of each row is moved, by whole
// columns and at most `max_shift`, to where it best matches the median row.
// Fails unless `axis` is in order.
absl::Status AlignPeaks(const std::vector<double>& axis, double max_shift,
                        Table& table, Context& context);

}  // namespace unmix

#endif  // UNMIX_CORE_STATS_NMR_ALIGNMENT_H_
