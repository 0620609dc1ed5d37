#include "core/study/coelution_search.h"

#include <algorithm>
#include <functional>
#include <iterator>
#include <optional>
#include <utility>

namespace unmix {
namespace {

// What one run alone makes of a component's amount times its height in a
// channel.
WeightedValue SignalIn(const SegmentModel::FittedRun& run,
                       const SegmentModel::Cell& cell, double height,
                       double amount) {
  if (run.blocks[cell.block].channels.empty()) return {};
  const ChannelView view = run.fit.ViewOf(cell.block, cell.channel);
  if (view.columns.empty()) return {};
  const BandColumn& column = view.columns[cell.candidate];
  double pull = 0;
  double norm = 0;
  for (int t = column.first; t < column.end(); ++t) {
    const double level = column.values[t - column.first];
    pull += view.weights[t] * level * (view.targets[t] - view.fitted[t]);
    norm += view.weights[t] * level * level;
  }
  if (norm == 0) return {};
  return {amount * (height + pull / norm), norm / (amount * amount)};
}

}  // namespace

CoelutionSearch::CoelutionSearch(SegmentModel& model, size_t first_block)
    : model_(model) {
  // Bounds the memory, and leaves room for the main fragments of two compounds.
  constexpr size_t kMaxChannels = 24;
  // Of the strongest. In weaker channels, the noise hides whose they are.
  constexpr double kMinShare = 0.02;
  const auto strength = [&](const SegmentModel::Cell& cell) {
    return cell.block < first_block ? 0 : model.HeightIn(cell);
  };
  for (std::vector<SegmentModel::Cell>& cells : model.CellsOfComponents()) {
    std::ranges::stable_sort(cells, std::greater(), strength);
    size_t tested = 0;
    while (tested < std::min(cells.size(), kMaxChannels) &&
           strength(cells[tested]) > kMinShare * strength(cells[0]))
      ++tested;
    components_.push_back({std::move(cells), tested, {}, {}});
  }
}

void CoelutionSearch::Add(const SegmentModel::FittedRun& run) {
  // Keeps the memory from growing with the study. The highest runs say most.
  constexpr size_t kMaxRuns = 32;
  for (int k = 0; k < std::ssize(components_); ++k) {
    TestedComponent& component = components_[k];
    const double amount = run.placements[k].amount;
    if (amount == 0) continue;
    if (component.amounts.size() < kMaxRuns) {
      component.amounts.emplace_back();
      component.signals.emplace_back();
    }
    const size_t lowest =
        std::ranges::min_element(component.amounts) - component.amounts.begin();
    if (amount <= component.amounts[lowest]) continue;
    component.amounts[lowest] = amount;
    component.signals[lowest].clear();
    for (size_t i = 0; i < component.tested; ++i)
      component.signals[lowest].push_back(
          SignalIn(run, component.cells[i], model_.HeightIn(component.cells[i]),
                   amount));
  }
}

bool CoelutionSearch::Split() {
  // The channels that were not tested start evenly divided.
  constexpr double kUntestedShare = 0.5;
  bool any = false;
  for (int k = 0; k < std::ssize(components_); ++k) {
    std::optional<std::vector<double>> shares =
        SplitCoeluting(std::move(components_[k].signals));
    if (!shares) continue;
    shares->resize(components_[k].cells.size(), kUntestedShare);
    model_.AddCoeluting(k, components_[k].cells, *shares);
    any = true;
  }
  return any;
}

}  // namespace unmix
