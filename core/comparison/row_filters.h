#ifndef UNMIX_CORE_COMPARISON_ROW_FILTERS_H_
#define UNMIX_CORE_COMPARISON_ROW_FILTERS_H_

#include "core/comparison/comparison.h"

namespace unmix {

// The RSD of two QCs is too uncertain to leave a row out by.
inline constexpr int kMinQcsToFilter = 3;

// Sets the rows' figures of quality from their corrected areas, and which rows
// are tested.
void FilterRows(Comparison& comparison);

}  // namespace unmix

#endif  // UNMIX_CORE_COMPARISON_ROW_FILTERS_H_
