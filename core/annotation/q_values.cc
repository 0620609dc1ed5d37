#include "core/annotation/q_values.h"

#include <algorithm>

namespace unmix {

std::vector<double> QValues(std::span<const TargetDecoyScores> queries) {
  // A target that lost is still reported, so it counts as an error of its own.
  std::vector<double> targets;
  std::vector<double> errors;
  for (const auto& [target, decoy] : queries) {
    if (target > 0) targets.push_back(target);
    if (decoy > 0 && decoy >= target) errors.push_back(decoy);
    if (target > 0 && decoy >= target) errors.push_back(target);
  }
  std::ranges::sort(targets);
  std::ranges::sort(errors);
  const auto at_least = [](const std::vector<double>& scores, double cut) {
    return static_cast<double>(scores.end() -
                               std::ranges::lower_bound(scores, cut));
  };
  // By rising cut, the least rate so far.
  std::vector<double> rates;
  rates.reserve(targets.size());
  for (const double cut : targets)
    rates.push_back(
        std::min(rates.empty() ? 1 : rates.back(),
                 (at_least(errors, cut) + 1) / at_least(targets, cut)));
  std::vector<double> q_values;
  for (const TargetDecoyScores& query : queries)
    q_values.push_back(
        query.target > 0
            ? rates[std::ranges::lower_bound(targets, query.target) -
                    targets.begin()]
            : 1);
  return q_values;
}

}  // namespace unmix
