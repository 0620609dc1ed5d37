#include "core/analysis/classify/sample_groups.h"

#include <algorithm>
#include <cstddef>
#include <limits>
#include <map>
#include <tuple>

#include "core/base/text.h"
#include "core/stats/quantile.h"

namespace unmix {
namespace {

// So that "8 h" comes before "24 h", and "day 2" before "day 10".
std::tuple<std::string, double, std::string> NaturalKey(
    const std::string& text) {
  size_t first = std::min(text.find_first_of("0123456789"), text.size());
  const size_t end =
      std::min(text.find_first_not_of("0123456789.,", first), text.size());
  if (first == 1 && text[0] == '-') first = 0;
  return {text.substr(0, first),
          ParseNumberWithEitherMark(text.substr(first, end - first))
              .value_or(-std::numeric_limits<double>::infinity()),
          text};
}

}  // namespace

std::vector<SampleGroup> GroupSamples(
    const Table& amounts, std::span<const ClusteredSample> samples) {
  std::map<SampleLabels, std::vector<size_t>> members;
  for (size_t i = 0; i < samples.size(); ++i) {
    const std::optional<SampleLabels>& labels = samples[i].labels;
    if (!labels) continue;
    members[{labels->class_name, labels->dose, ""}].push_back(i);
    if (!labels->time.empty()) members[*labels].push_back(i);
  }
  const int clusters =
      std::ranges::max_element(samples, {}, &ClusteredSample::cluster)
          ->cluster +
      1;
  std::vector<SampleGroup> groups;
  for (const auto& [key, rows] : members) {
    SampleGroup& group = groups.emplace_back();
    group.labels = key;
    group.samples = static_cast<int>(rows.size());
    group.cluster_counts.resize(clusters);
    for (const size_t i : rows) {
      if (samples[i].cluster != kNoCluster)
        ++group.cluster_counts[samples[i].cluster];
    }
    for (size_t k = 0; k < amounts.columns(); ++k) {
      std::vector<double> values;
      for (const size_t i : rows) values.push_back(amounts.at(i, k));
      const auto [mean, sd] = MeanAndSdOf(values);
      group.mean_amounts.push_back(mean);
      if (rows.size() > 1) group.sd_amounts.push_back(sd);
    }
  }
  std::ranges::sort(groups, {}, [](const SampleGroup& group) {
    return std::tuple(NaturalKey(group.labels.class_name),
                      NaturalKey(group.labels.dose),
                      NaturalKey(group.labels.time));
  });
  return groups;
}

}  // namespace unmix
