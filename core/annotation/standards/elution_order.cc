#include "core/annotation/standards/elution_order.h"

#include <algorithm>
#include <map>
#include <optional>
#include <tuple>

namespace unmix {
namespace {

// The best chain of pairs that ends in one.
struct Link {
  double gain = 0;
  std::optional<size_t> before;
};

// The sets of peaks that hang together by their standards and rows.
std::vector<std::vector<size_t>> RivalSets(
    std::span<const StandardPeak> peaks) {
  std::map<size_t, std::vector<size_t>> by_standard;
  std::map<size_t, std::vector<size_t>> by_row;
  for (size_t i = 0; i < peaks.size(); ++i) {
    by_standard[peaks[i].standard].push_back(i);
    by_row[peaks[i].row].push_back(i);
  }
  std::vector<bool> taken(peaks.size());
  std::vector<std::vector<size_t>> sets;
  for (size_t first = 0; first < peaks.size(); ++first) {
    if (taken[first]) continue;
    taken[first] = true;
    std::vector<size_t>& set = sets.emplace_back(1, first);
    for (size_t next = 0; next < set.size(); ++next) {
      const StandardPeak& peak = peaks[set[next]];
      for (auto* rivals : {&by_standard[peak.standard], &by_row[peak.row]}) {
        for (const size_t i : *rivals) {
          if (!taken[i]) set.push_back(i);
          taken[i] = true;
        }
        rivals->clear();
      }
    }
  }
  return sets;
}

}  // namespace

std::vector<size_t> PairInOrderOfElution(std::span<const StandardPeak> peaks) {
  const auto by_standard = [&](size_t i) {
    return std::tuple(peaks[i].standard_time, peaks[i].standard);
  };
  const auto by_row = [&](size_t i) {
    return std::tuple(peaks[i].row_time, peaks[i].row);
  };
  std::vector<size_t> chosen;
  for (std::vector<size_t>& set : RivalSets(peaks)) {
    std::ranges::stable_sort(set, {}, by_standard);
    std::vector<Link> links(set.size());
    // By row, the best chain so far that ends in it.
    std::map<std::tuple<double, size_t>, size_t> ends;
    for (size_t first = 0, end = 0; first < set.size(); first = end) {
      for (;
           end < set.size() && by_standard(set[end]) == by_standard(set[first]);
           ++end) {
        for (const auto& [row, last] : ends) {
          if (row < by_row(set[end]) && links[last].gain > links[end].gain)
            links[end] = {links[last].gain, last};
        }
        links[end].gain += peaks[set[end]].gain;
      }
      for (size_t i = first; i < end; ++i) {
        size_t& last = ends.try_emplace(by_row(set[i]), i).first->second;
        if (links[i].gain > links[last].gain) last = i;
      }
    }
    for (std::optional<size_t> i =
             std::ranges::max_element(links, {}, &Link::gain) - links.begin();
         i; i = links[*i].before)
      chosen.push_back(set[*i]);
  }
  std::ranges::sort(chosen);
  return chosen;
}

}  // namespace unmix
