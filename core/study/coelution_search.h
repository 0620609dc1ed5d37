// Splits co-eluting compounds that only their amounts across runs tell apart.

#ifndef UNMIX_CORE_STUDY_COELUTION_SEARCH_H_
#define UNMIX_CORE_STUDY_COELUTION_SEARCH_H_

#include <cstddef>
#include <vector>

#include "core/study/correspondence/covariation.h"
#include "core/study/segment_model.h"

namespace unmix {

// Looks for components that are two compounds in every run: isomers that elute
// as one or, where ions are grouped by shape, any two that do.
class CoelutionSearch {
 public:
  // Tests the spectra in the blocks from `first_block` on. `model` must
  // outlive it.
  CoelutionSearch(SegmentModel& model, size_t first_block);

  void Add(const SegmentModel::FittedRun& run);

  // Adds a second component for each that is two compounds, and returns whether
  // there are any.
  bool Split();

 private:
  struct TestedComponent {
    // The strongest first.
    std::vector<SegmentModel::Cell> cells;
    size_t tested = 0;
    // Of the runs in which it is highest, in no order.
    std::vector<double> amounts;
    std::vector<std::vector<WeightedValue>> signals;
  };

  SegmentModel& model_;
  // By component.
  std::vector<TestedComponent> components_;
};

}  // namespace unmix

#endif  // UNMIX_CORE_STUDY_COELUTION_SEARCH_H_
