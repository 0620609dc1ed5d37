#include "core/study/area_table.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>
#include <utility>

#include "core/stats/quantile.h"

namespace unmix {

std::vector<double> ValuesOfType(SampleType type,
                                 std::span<const StudySample> runs,
                                 std::span<const double> values) {
  std::vector<double> own;
  for (size_t r = 0; r < runs.size(); ++r) {
    if (runs[r].type == type && !std::isnan(values[r]))
      own.push_back(values[r]);
  }
  return own;
}

std::optional<double> HighestClassMeanOf(std::span<const StudySample> runs,
                                         std::span<const double> values) {
  std::map<absl::string_view, std::vector<double>> classes;
  for (size_t r = 0; r < runs.size(); ++r) {
    if (runs[r].type == SampleType::kSample && !std::isnan(values[r]))
      classes[runs[r].class_name].push_back(values[r]);
  }
  std::optional<double> highest;
  for (const auto& [name, own] : classes)
    highest = std::max(highest, std::optional(MeanAndSdOf(own).mean));
  return highest;
}

std::optional<double> BlankRatioOf(std::span<const StudySample> runs,
                                   std::span<const double> areas) {
  // Beyond this it is of the blanks alone, and the figure stays a number.
  constexpr double kMaxBlankRatio = 1000;
  const std::vector<double> blanks =
      ValuesOfType(SampleType::kBlank, runs, areas);
  const std::vector<double> qcs = ValuesOfType(SampleType::kQc, runs, areas);
  // A compound of one class alone would be thinned out by a mean over all.
  const std::optional<double> highest = HighestClassMeanOf(runs, areas);
  if (blanks.empty() || (!highest && qcs.empty())) return std::nullopt;
  const double in_blanks = MeanAndSdOf(blanks).mean;
  if (in_blanks == 0) return 0;
  return in_blanks / std::max(highest.value_or(MeanAndSdOf(qcs).mean),
                              in_blanks / kMaxBlankRatio);
}

std::optional<double> QcRsdOf(std::span<const StudySample> runs,
                              std::span<const double> areas) {
  const std::vector<double> qcs = ValuesOfType(SampleType::kQc, runs, areas);
  const auto [mean, sd] = MeanAndSdOf(qcs);
  return qcs.size() > 1 && mean > 0 ? std::optional(sd / mean) : std::nullopt;
}

std::vector<double> AreaRow::Areas() const {
  std::vector<double> areas;
  areas.reserve(measurements.size());
  for (const Measurement& one : measurements)
    areas.push_back(one.presence == Presence::kNotMeasured ? NAN : one.area);
  return areas;
}

std::optional<double> AreaRow::MedianSeconds() const {
  std::vector<double> seconds;
  for (const Measurement& one : measurements) {
    if (one.presence == Presence::kDetected) seconds.push_back(one.rt_seconds);
  }
  if (seconds.empty()) return std::nullopt;
  return Median(std::move(seconds));
}

double AreaTable::DetectedShareOf(const AreaRow& row) const {
  std::map<std::pair<SampleType, std::string>, std::vector<double>> detected;
  for (size_t r = 0; r < samples.size(); ++r) {
    const Presence presence = row.measurements[r].presence;
    const SampleType type = samples[r].type;
    if (type != SampleType::kBlank && presence != Presence::kNotMeasured)
      detected[{type, type == SampleType::kQc ? "" : samples[r].class_name}]
          .push_back(presence == Presence::kDetected ? 1 : 0);
  }
  double highest = 0;
  for (const auto& [group, runs] : detected)
    highest = std::max(highest, std::reduce(runs.begin(), runs.end()) /
                                    static_cast<double>(runs.size()));
  return highest;
}

void AreaTable::AddRow(AreaRow row) {
  const std::vector<double> areas = row.Areas();
  row.blank_ratio = BlankRatioOf(samples, areas);
  row.qc_rsd = QcRsdOf(samples, areas);
  rows.push_back(std::move(row));
}

PresenceCounts AreaTable::CountsOf(const AreaRow& row) const {
  PresenceCounts counts = {};
  for (size_t run = 0; run < samples.size(); ++run) {
    if (samples[run].used)
      ++counts[static_cast<size_t>(row.measurements[run].presence)];
  }
  return counts;
}

PresenceCounts AreaTable::CountsIn(size_t run) const {
  PresenceCounts counts = {};
  for (const AreaRow& row : rows)
    ++counts[static_cast<size_t>(row.measurements[run].presence)];
  return counts;
}

int64_t AreaTable::CountInBlanks() const {
  return std::ranges::count_if(rows, &AreaRow::in_blanks);
}

std::optional<double> AreaTable::MedianQcRsd() const {
  std::vector<double> rsds;
  for (const AreaRow& row : rows) {
    if (row.qc_rsd) rsds.push_back(*row.qc_rsd);
  }
  if (rsds.empty()) return std::nullopt;
  return Median(std::move(rsds));
}

}  // namespace unmix
