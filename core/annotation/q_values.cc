#include "core/annotation/q_values.h"

#include <algorithm>
#include <utility>

namespace unmix {

std::vector<double> QValues(std::span<const TargetDecoyScores> queries) {
  // A target that lost is still reported, so it counts as an error of its own.
  std::vector<double> targets;
  std::vector<double> errors;
  for (const auto& [target, decoy] : queries) {
    targets.push_back(target);
    if (decoy > 0 && decoy >= target) errors.push_back(decoy);
    if (target > 0 && decoy >= target) errors.push_back(target);
  }
  return QValues(targets, std::move(errors), 1);
}

std::vector<double> QValues(std::span<const double> targets,
                            std::vector<double> decoys, int searches) {
  std::vector<double> cuts(targets.begin(), targets.end());
  std::erase(cuts, 0);
  std::ranges::sort(cuts);
  std::ranges::sort(decoys);
  const auto at_least = [](const std::vector<double>& scores, double cut) {
    return static_cast<double>(scores.end() -
                               std::ranges::lower_bound(scores, cut));
  };
  // By rising cut, the least rate so far.
  std::vector<double> rates;
  rates.reserve(cuts.size());
  for (const double cut : cuts)
    rates.push_back(
        std::min(rates.empty() ? 1 : rates.back(),
                 (at_least(decoys, cut) / searches + 1) / at_least(cuts, cut)));
  std::vector<double> q_values;
  for (const double target : targets)
    q_values.push_back(
        target > 0
            ? rates[std::ranges::lower_bound(cuts, target) - cuts.begin()]
            : 1);
  return q_values;
}

}  // namespace unmix
