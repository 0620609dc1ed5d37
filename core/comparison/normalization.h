// What differs between samples for all compounds alike: the amount that was
// taken, extracted or injected. Each function divides `areas`, which are those
// of the comparison's table. Blanks stay as they are.

#ifndef UNMIX_CORE_COMPARISON_NORMALIZATION_H_
#define UNMIX_CORE_COMPARISON_NORMALIZATION_H_

#include <vector>

#include "core/comparison/comparison.h"

namespace unmix {

// If any are asked for, marks them in the table and fills in the option.
void DivideByInternalStandards(Comparison& comparison,
                               std::vector<std::vector<double>>& areas);

void DivideByAmounts(Comparison& comparison,
                     std::vector<std::vector<double>>& areas);

// Probabilistic quotients, over the rows that are not of the blanks.
void DivideByQuotients(Comparison& comparison,
                       std::vector<std::vector<double>>& areas);

}  // namespace unmix

#endif  // UNMIX_CORE_COMPARISON_NORMALIZATION_H_
