// Which samples are compared with which, by the sheet alone.

#ifndef UNMIX_CORE_COMPARISON_STUDY_DESIGN_H_
#define UNMIX_CORE_COMPARISON_STUDY_DESIGN_H_

#include <string>
#include <vector>

#include "core/comparison/comparison.h"

namespace unmix {

// The samples of one subject in one class, which count as one observation:
// their mean. A sample without a subject is one by itself.
using Replicates = std::vector<size_t>;

struct PlannedContrast {
  std::string name;
  // Each class's observations. A fold change is the last class over the first.
  std::vector<std::vector<Replicates>> classes;
  // If so, all classes have the same subject at each index.
  bool is_paired = false;
};

// With three classes or more, the first is among all of them. Fills in the
// control, and warns of what weakens the design.
std::vector<PlannedContrast> PlanContrasts(Comparison& comparison);

}  // namespace unmix

#endif  // UNMIX_CORE_COMPARISON_STUDY_DESIGN_H_
