// Orders and bins the rows and columns of a matrix for the plot of its
// biclusters.

#ifndef UNMIX_CORE_ANALYSIS_BICLUSTER_HEAT_MAP_H_
#define UNMIX_CORE_ANALYSIS_BICLUSTER_HEAT_MAP_H_

#include <cstddef>
#include <vector>

namespace unmix {

// A matrix reordered so that the members of a bicluster stand together.
struct HeatMap {
  // Neighbouring rows or columns, if there are too many to show singly.
  struct Band {
    std::vector<size_t> items;
    // Those that most of the items are in, from 0.
    std::vector<int> biclusters;
    // The one that the first item is strongest in, or -1.
    int strongest = -1;
  };

  std::vector<Band> rows;
  std::vector<Band> columns;
  // Row after row, the mean of the cells that are not missing, or NaN.
  std::vector<std::vector<double>> cells;
};

// The membership of a row or a column in one bicluster.
struct BiclusterScore {
  int bicluster = 0;
  // How much of its signal the bicluster accounts for.
  double strength = 0;
};

// Orders the items, each given by what it belongs to: members under the
// bicluster that they are strongest in, with those of two neighbours between
// the two, and then the rest. There are at most `max_bands`.
std::vector<HeatMap::Band> ArrangeBands(
    const std::vector<std::vector<BiclusterScore>>& items, size_t max_bands);

}  // namespace unmix

#endif  // UNMIX_CORE_ANALYSIS_BICLUSTER_HEAT_MAP_H_
