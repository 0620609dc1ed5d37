#include "core/study/coelution_search.h"

#include <algorithm>
#include <functional>
#include <iterator>
#include <optional>
#include <utility>

namespace unmix {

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
    watched_.push_back({std::move(cells), tested, {}, {}});
  }
}

void CoelutionSearch::Add(const RunFit& run) {
  // Keeps the memory from growing with the study. The highest runs say most.
  constexpr size_t kMaxRuns = 32;
  for (int k = 0; k < std::ssize(watched_); ++k) {
    Watched& watched = watched_[k];
    const double amount = run.curves()[k].amount;
    if (amount == 0) continue;
    if (watched.amounts.size() < kMaxRuns) {
      watched.amounts.emplace_back();
      watched.signals.emplace_back();
    }
    const size_t lowest =
        std::ranges::min_element(watched.amounts) - watched.amounts.begin();
    if (amount <= watched.amounts[lowest]) continue;
    watched.amounts[lowest] = amount;
    watched.signals[lowest].clear();
    for (size_t i = 0; i < watched.tested; ++i)
      watched.signals[lowest].push_back(
          run.SignalIn(watched.cells[i].block, watched.cells[i].channel, k));
  }
}

bool CoelutionSearch::Split() {
  // The channels that were not tested start evenly divided.
  constexpr double kUntestedShare = 0.5;
  bool any = false;
  for (int k = 0; k < std::ssize(watched_); ++k) {
    std::optional<std::vector<double>> shares =
        SplitCoeluting(std::move(watched_[k].signals));
    if (!shares) continue;
    shares->resize(watched_[k].cells.size(), kUntestedShare);
    model_.AddCoeluting(k, watched_[k].cells, *shares);
    any = true;
  }
  return any;
}

}  // namespace unmix
