#include "core/analysis/classify/sample_groups.h"

#include <algorithm>
#include <cstddef>
#include <limits>
#include <map>
#include <set>
#include <tuple>

#include "absl/strings/str_cat.h"
#include "core/base/errors.h"
#include "core/base/text.h"
#include "core/io/tables/run_sheet.h"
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

absl::StatusOr<std::vector<std::optional<SampleLabels>>> JoinSheet(
    const SampleSheet& sheet, const std::vector<std::string>& samples,
    std::vector<std::string>& warnings) {
  std::vector<std::optional<SampleLabels>> labels;
  std::vector<std::string> unlisted;
  std::set<std::string> joined;
  // The sheet of a study may name the runs' files.
  std::map<std::string, SampleLabels> by_name = sheet.by_sample;
  for (const auto& [name, own] : sheet.by_sample)
    by_name.emplace(StemOfRun(name), own);
  for (const std::string& sample : samples) {
    const auto found = by_name.find(sample);
    labels.emplace_back();
    if (found == by_name.end()) {
      unlisted.push_back(sample);
    } else {
      labels.back() = found->second;
      joined.insert(sample);
    }
  }
  if (joined.empty()) {
    return UnsuitableDataError(
        absl::StrCat(sheet.name, ": none of its samples, such as ",
                     Quoted(sheet.by_sample.begin()->first),
                     ", is a row of the matrix, such as ",
                     Quoted(samples.front()), ". Name them alike."));
  }
  if (!unlisted.empty()) {
    warnings.push_back(absl::StrCat(
        sheet.name,
        ": samples that it does not list, and that are in no group: ",
        unlisted.size(), ", the first ", Quoted(unlisted.front()), "."));
  }
  if (joined.size() < sheet.by_sample.size())
    warnings.push_back(
        absl::StrCat(sheet.name, ": samples that the matrix does not have: ",
                     sheet.by_sample.size() - joined.size(), "."));
  return labels;
}

std::vector<SampleGroup> GroupSamples(
    const Table& amounts, std::span<const std::optional<SampleLabels>> labels,
    std::span<const int> clusters) {
  std::map<SampleLabels, std::vector<size_t>> members;
  for (size_t i = 0; i < labels.size(); ++i) {
    if (!labels[i]) continue;
    members[{labels[i]->class_name, labels[i]->dose, ""}].push_back(i);
    if (!labels[i]->time.empty()) members[*labels[i]].push_back(i);
  }
  std::vector<SampleGroup> groups;
  for (const auto& [key, rows] : members) {
    SampleGroup& group = groups.emplace_back();
    group.labels = key;
    group.samples = static_cast<int>(rows.size());
    group.cluster_counts.resize(std::ranges::max(clusters) + 1);
    for (const size_t i : rows) ++group.cluster_counts[clusters[i]];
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
