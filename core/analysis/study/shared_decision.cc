#include "core/analysis/study/shared_decision.h"

#include <algorithm>
#include <cstdint>
#include <iterator>
#include <map>
#include <utility>

#include "absl/strings/str_cat.h"

namespace unmix {

SharedDecision DecideForAll(std::span<const RunRecord> records) {
  std::map<std::pair<MassResolution, Ionization>, int64_t> votes;
  for (const RunRecord& record : records) {
    if (record.error.empty())
      votes[{record.kind.resolution, record.kind.ionization}] +=
          1 + record.peaks.clear_peaks;
  }
  if (votes.empty()) return {};
  const auto [resolution, ionization] =
      std::ranges::max_element(votes, {}, [](const auto& vote) {
        return vote.second;
      })->first;
  SharedDecision decision = {{resolution, ionization}, {}};
  for (int r = 0; r < std::ssize(records); ++r) {
    if (records[r].error.empty() && records[r].kind != decision.kind)
      decision.dissenting.push_back(r);
  }
  return decision;
}

std::string DescribeDissent(const RunKind& own, const RunKind& kind) {
  const bool in_masses = own.resolution != kind.resolution;
  return absl::StrCat(
      "By itself it seems to differ from the other runs in ",
      in_masses ? "whether its masses are accurate" : "its ionization",
      ", and was read as they are. If it is of another method, give it a job "
      "of its own. If they are the ones misjudged, give ",
      in_masses ? "--mass-resolution." : "--ionization.");
}

}  // namespace unmix
