#include "core/annotation/q_values.h"

#include <algorithm>
#include <functional>
#include <utility>

namespace unmix {
namespace {

// A score, and the share of a wrong name that is expected at it.
using ExpectedError = std::pair<double, double>;

// `unseen` is what is expected above all of `errors`.
std::vector<double> LeastRates(std::span<const double> targets,
                               std::vector<ExpectedError> errors,
                               double unseen) {
  std::vector<double> cuts(targets.begin(), targets.end());
  std::erase(cuts, 0);
  std::ranges::sort(cuts, std::greater());
  std::ranges::sort(errors, std::greater());
  std::vector<double> rates;
  rates.reserve(cuts.size());
  auto error = errors.begin();
  double expected = unseen;
  for (const double cut : cuts) {
    for (; error != errors.end() && error->first >= cut; ++error)
      expected += error->second;
    rates.push_back(
        std::min(1.0, expected / static_cast<double>(rates.size() + 1)));
  }
  for (size_t i = rates.size(); i-- > 1;)
    rates[i - 1] = std::min(rates[i - 1], rates[i]);
  std::vector<double> q_values;
  for (const double target : targets)
    q_values.push_back(
        target > 0
            ? rates[std::ranges::lower_bound(cuts, target, std::greater()) -
                    cuts.begin()]
            : 1);
  return q_values;
}

}  // namespace

std::vector<double> QValues(std::span<const TargetDecoyScores> queries) {
  std::vector<double> targets;
  std::vector<ExpectedError> errors;
  double unseen = 0;
  for (const auto& [target, decoys] : queries) {
    targets.push_back(target);
    if (decoys.empty()) continue;
    const double share = 1 / static_cast<double>(decoys.size());
    unseen = std::max(unseen, share);
    for (const double decoy : decoys) {
      if (decoy == 0 || decoy < target) continue;
      errors.emplace_back(decoy, share);
      errors.emplace_back(target, share);
    }
  }
  return LeastRates(targets, std::move(errors), unseen);
}

std::vector<double> QValues(std::span<const double> targets,
                            std::span<const double> decoys, int searches) {
  std::vector<ExpectedError> errors;
  errors.reserve(decoys.size());
  for (const double decoy : decoys) errors.emplace_back(decoy, 1.0 / searches);
  return LeastRates(targets, std::move(errors), 1.0 / searches);
}

}  // namespace unmix
