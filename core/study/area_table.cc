#include "core/study/area_table.h"

#include <algorithm>
#include <map>
#include <numeric>
#include <utility>

#include "core/stats/quantile.h"

namespace unmix {
namespace {

double MeanOfAreas(const std::vector<double>& areas) {
  return MeanAndSdOf(areas).mean;
}

void SetQualityFigures(const std::vector<StudySample>& runs, AreaRow& row) {
  // Beyond this it is of the blanks alone, and the figure stays a number.
  constexpr double kMaxBlankRatio = 1000;
  std::vector<double> blanks;
  std::vector<double> qcs;
  std::map<std::string, std::vector<double>> classes;
  for (size_t r = 0; r < runs.size(); ++r) {
    if (row.measurements[r].presence == Presence::kNotMeasured) continue;
    const SampleType type = runs[r].type;
    (type == SampleType::kBlank ? blanks
     : type == SampleType::kQc  ? qcs
                                : classes[runs[r].class_name])
        .push_back(row.measurements[r].area);
  }
  if (const auto [mean, sd] = MeanAndSdOf(qcs); qcs.size() > 1 && mean > 0)
    row.qc_rsd = sd / mean;
  if (blanks.empty() || (classes.empty() && qcs.empty())) return;
  // A compound of one class alone would be thinned out by a mean over all.
  double highest = classes.empty() ? MeanOfAreas(qcs) : 0;
  for (const auto& [name, areas] : classes)
    highest = std::max(highest, MeanOfAreas(areas));
  const double in_blanks = MeanOfAreas(blanks);
  row.blank_ratio =
      in_blanks == 0
          ? 0
          : in_blanks / std::max(highest, in_blanks / kMaxBlankRatio);
}

}  // namespace

bool AreaRow::in_blanks() const {
  // The usual rule keeps what the samples have five times as much of.
  constexpr double kMinBlankRatio = 0.2;
  return blank_ratio >= kMinBlankRatio;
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
  SetQualityFigures(samples, rows.emplace_back(std::move(row)));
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
