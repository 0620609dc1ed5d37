#include "core/run/experiments.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <iterator>
#include <map>
#include <optional>
#include <span>
#include <tuple>
#include <utility>
#include <vector>

#include "core/run/scan_series.h"

namespace unmix {
namespace {

// Whether scans at these places among all are apart, and mostly by the same
// number.
bool Alternates(const std::vector<size_t>& places) {
  if (std::ssize(places) < kMinSeriesScans) return false;
  size_t regular = 0;
  for (size_t i = 2; i < places.size(); ++i) {
    const size_t step = places[i] - places[i - 1];
    regular +=
        static_cast<size_t>(step > 1 && step == places[i - 1] - places[i - 2]);
  }
  return 2 * regular > places.size();
}

IsolationWindow RangeOfScans(std::span<const StoredScan* const> scans) {
  std::optional<IsolationWindow> hull;
  for (const StoredScan* scan : scans) {
    if (const auto& range = scan->header.scan_range)
      hull = hull.value_or(*range).Hull(*range);
  }
  return hull.value_or(kEveryIon);
}

}  // namespace

bool LieMostlyApart(const IsolationWindow& a, const IsolationWindow& b) {
  return 2 * a.Overlap(b).width() < std::min(a.width(), b.width());
}

std::vector<Experiment> SortIntoExperiments(
    std::span<const StoredScan* const> scans) {
  using Settings = std::tuple<std::optional<double>, bool, double, double>;
  const auto settings_of = [](const Scan& scan, bool with_range) {
    const IsolationWindow range =
        with_range ? scan.scan_range.value_or(kEveryIon) : kEveryIon;
    // To a tenth, for the rounding of converters.
    return Settings(scan.compensation_volts, scan.selected_ions,
                    std::round(10 * range.low_mz),
                    std::round(10 * range.high_mz));
  };
  std::map<Settings, std::vector<size_t>> places;
  for (size_t i = 0; i < scans.size(); ++i)
    places[settings_of(scans[i]->header, true)].push_back(i);
  std::erase_if(places,
                [](const auto& entry) { return !Alternates(entry.second); });
  std::map<Settings, std::vector<const StoredScan*>> members;
  for (const StoredScan* scan : scans) {
    const bool has_turn = places.contains(settings_of(scan->header, true));
    members[settings_of(scan->header, has_turn)].push_back(scan);
  }
  std::vector<Experiment> experiments;
  for (auto& [settings, own] : members) {
    const Scan& header = own.front()->header;
    int beam = 0;
    if (!experiments.empty()) {
      const Experiment& last = experiments.back();
      beam = last.beam + static_cast<int>(last.compensation_volts !=
                                          header.compensation_volts);
    }
    const IsolationWindow range = RangeOfScans(own);
    experiments.push_back({std::move(own), range, header.selected_ions,
                           header.compensation_volts, beam});
  }
  return experiments;
}

}  // namespace unmix
