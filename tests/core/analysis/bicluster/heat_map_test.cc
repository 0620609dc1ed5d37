#include "core/analysis/bicluster/heat_map.h"

#include <gmock/gmock.h>

#include <algorithm>
#include <cstddef>
#include <numeric>
#include <vector>

namespace unmix::test {
namespace {

using ::testing::ElementsAre;

TEST(HeatMap, AnOverlapLiesBetweenItsBiclusters) {
  std::vector<size_t> order;
  for (const HeatMap::Band& band : ArrangeBands({{},
                                                 {{1, 5}},
                                                 {{0, 9}, {1, 2}},
                                                 {{0, 1}},
                                                 {{0, 3}},
                                                 {{0, 1}, {1, 2}}},
                                                10))
    order.insert(order.end(), band.items.begin(), band.items.end());
  EXPECT_THAT(order, ElementsAre(4, 3, 2, 5, 1, 0));
}

TEST(HeatMap, EveryItemIsInOneOfFewBandsAndASmallBiclusterStaysWhole) {
  for (const int biclusters : {2, 500}) {
    std::vector<std::vector<BiclusterScore>> items(10'000);
    for (int i = 0; i < 3000; ++i)
      items[i] = {{i < 5 ? 0 : 1 + i % (biclusters - 1), 1}};
    const std::vector<HeatMap::Band> bands = ArrangeBands(items, 100);
    EXPECT_LE(bands.size(), 100);
    std::vector<size_t> seen;
    for (const HeatMap::Band& band : bands)
      seen.insert(seen.end(), band.items.begin(), band.items.end());
    std::ranges::sort(seen);
    std::vector<size_t> all(items.size());
    std::iota(all.begin(), all.end(), 0);
    EXPECT_EQ(seen, all);
    if (biclusters == 2) {
      EXPECT_EQ(std::ranges::count(bands, 0, &HeatMap::Band::strongest), 5);
    }
  }
}

}  // namespace
}  // namespace unmix::test
