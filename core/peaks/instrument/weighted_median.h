#ifndef UNMIX_CORE_PEAKS_INSTRUMENT_WEIGHTED_MEDIAN_H_
#define UNMIX_CORE_PEAKS_INSTRUMENT_WEIGHTED_MEDIAN_H_

#include <cstddef>
#include <functional>
#include <vector>

namespace unmix {

// The index at which half of the total weight is reached. `sorted` is not
// empty.
template <typename Item, typename WeightOf>
size_t WeightedMedianIndex(const std::vector<Item>& sorted,
                           WeightOf weight_of) {
  double left = 0;
  for (const Item& item : sorted) left += std::invoke(weight_of, item) / 2;
  for (size_t i = 0; i < sorted.size(); ++i) {
    left -= std::invoke(weight_of, sorted[i]);
    if (left <= 0) return i;
  }
  return sorted.size() - 1;
}

}  // namespace unmix

#endif  // UNMIX_CORE_PEAKS_INSTRUMENT_WEIGHTED_MEDIAN_H_
