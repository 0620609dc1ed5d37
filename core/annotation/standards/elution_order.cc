#include "core/annotation/standards/elution_order.h"

#include <algorithm>
#include <map>
#include <optional>
#include <tuple>

namespace unmix {
namespace {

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
    // Of the best chain that ends in each.
    std::vector<double> gains(set.size());
    std::vector<std::optional<size_t>> before(set.size());
    for (size_t i = 0; i < set.size(); ++i) {
      for (size_t j = 0; by_standard(set[j]) < by_standard(set[i]); ++j) {
        if (by_row(set[j]) >= by_row(set[i]) || gains[j] <= gains[i]) continue;
        gains[i] = gains[j];
        before[i] = j;
      }
      gains[i] += peaks[set[i]].gain;
    }
    for (std::optional<size_t> i =
             std::ranges::max_element(gains) - gains.begin();
         i; i = before[*i])
      chosen.push_back(set[*i]);
  }
  std::ranges::sort(chosen);
  return chosen;
}

}  // namespace unmix
