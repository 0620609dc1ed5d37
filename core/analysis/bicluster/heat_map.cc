#include "core/analysis/bicluster/heat_map.h"

#include <algorithm>
#include <map>
#include <span>
#include <tuple>

namespace unmix {
namespace {

using ScoresByItem = std::vector<std::vector<BiclusterScore>>;

BiclusterScore StrongestOf(const std::vector<BiclusterScore>& all) {
  return all.empty() ? BiclusterScore{-1, 0}
                     : std::ranges::max(all, {}, &BiclusterScore::strength);
}

std::tuple<int, int, double> SortKeyOf(const std::vector<BiclusterScore>& all) {
  const BiclusterScore strongest = StrongestOf(all);
  const auto is_in = [&](int k) {
    return static_cast<int>(
        std::ranges::count(all, k, &BiclusterScore::bicluster));
  };
  return {strongest.bicluster,
          is_in(strongest.bicluster + 1) - is_in(strongest.bicluster - 1),
          -strongest.strength};
}

void AddBands(std::span<const size_t> items, size_t max_bands,
              const ScoresByItem& scores, std::vector<HeatMap::Band>& bands) {
  const size_t step = (items.size() + max_bands - 1) / max_bands;
  for (size_t first = 0; first < items.size(); first += step) {
    const auto own = items.subspan(first, std::min(step, items.size() - first));
    std::map<int, size_t> votes;
    for (const size_t item : own) {
      for (const BiclusterScore& one : scores[item]) ++votes[one.bicluster];
    }
    HeatMap::Band& band = bands.emplace_back();
    band.items.assign(own.begin(), own.end());
    band.strongest = StrongestOf(scores[own.front()]).bicluster;
    for (const auto& [k, count] : votes) {
      if (2 * count >= own.size()) band.biclusters.push_back(k);
    }
  }
}

}  // namespace

std::vector<HeatMap::Band> ArrangeBands(const ScoresByItem& items,
                                        size_t max_bands) {
  std::vector<size_t> members;
  std::vector<size_t> rest;
  std::vector<std::tuple<int, int, double>> keys;
  for (size_t i = 0; i < items.size(); ++i) {
    (items[i].empty() ? rest : members).push_back(i);
    keys.push_back(SortKeyOf(items[i]));
  }
  std::ranges::stable_sort(members, {}, [&](size_t i) { return keys[i]; });
  // Each bicluster gets the same room, or one of a baseline's many features
  // would crowd out the others. The rest get a quarter.
  std::vector<std::span<const size_t>> groups;
  for (std::span<const size_t> left = members; !left.empty();) {
    const auto end = std::ranges::find_if(left, [&](size_t i) {
      return std::get<0>(keys[i]) != std::get<0>(keys[left.front()]);
    });
    left = left.subspan(groups.emplace_back(left.begin(), end).size());
  }
  const bool all_fit = items.size() <= max_bands;
  const size_t for_members = 3 * max_bands / 4;
  if (groups.size() > for_members) groups = {members};
  std::vector<HeatMap::Band> bands;
  for (const std::span<const size_t> group : groups)
    AddBands(group, all_fit ? max_bands : for_members / groups.size(), items,
             bands);
  // A third of the members' bands is a quarter of all. With few members, the
  // rest still get a twentieth of the room.
  AddBands(rest,
           all_fit ? max_bands : std::max(bands.size() / 3, max_bands / 20 + 1),
           items, bands);
  return bands;
}

}  // namespace unmix
