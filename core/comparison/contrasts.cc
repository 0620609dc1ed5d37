#include "core/comparison/contrasts.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <iterator>
#include <span>
#include <utility>
#include <vector>

#include "core/base/status_macros.h"
#include "core/comparison/log_areas.h"
#include "core/comparison/study_design.h"
#include "core/stats/quantile.h"
#include "core/stats/significance.h"

namespace unmix {
namespace {

struct SignificanceTest {
  const char* name;
  double (*p_value)(std::span<const Observations>);
};

template <double (*Test)(const Observations&, const Observations&)>
double OfTwo(std::span<const Observations> groups) {
  return Test(groups[0], groups[1]);
}

SignificanceTest TestFor(const PlannedContrast& contrast, bool by_ranks) {
  static constexpr std::array<SignificanceTest, 8> kTests = {
      {{"Welch's t-test", OfTwo<WelchTest>},
       {"Mann-Whitney U test", OfTwo<MannWhitneyTest>},
       {"paired t-test", RepeatedMeasuresAnova},
       {"Wilcoxon signed-rank test", OfTwo<SignedRankTest>},
       {"one-way ANOVA", OneWayAnova},
       {"Kruskal-Wallis test", KruskalWallisTest},
       {"repeated-measures ANOVA", RepeatedMeasuresAnova},
       {"Friedman test", FriedmanTest}}};
  return kTests[(contrast.classes.size() > 2 ? 4 : 0) +
                (contrast.is_paired ? 2 : 0) + (by_ranks ? 1 : 0)];
}

// Its value is NaN if none of them was measured.
Observation MeanOfReplicates(const Replicates& samples,
                             const Observations& logs) {
  Observation sum;
  double count = 0;
  for (const size_t s : samples) {
    if (std::isnan(logs[s].value)) continue;
    sum = {sum.value + logs[s].value, sum.variance + logs[s].variance};
    ++count;
  }
  return {sum.value / count, sum.variance / count};
}

// The logarithm for a compound that each class has either always or never.
// Nothing then suggests that it lies just under its own least area, but only
// under what the table still shows.
double LogOfAbsentFrom(const Comparison& comparison) {
  // Of all areas. The very least are noise.
  constexpr double kShareUnderLimit = 0.05;
  std::vector<double> areas;
  for (const ComparedRow& row : comparison.rows)
    std::ranges::copy_if(row.corrected, std::back_inserter(areas),
                         [](double area) { return area > 0; });
  return std::log2(Quantile(std::move(areas), kShareUnderLimit) /
                   kLeastOverAbsent);
}

Change ChangeOf(const PlannedContrast& contrast, const SignificanceTest& test,
                std::span<const double> areas, const Observations& logs,
                double log_of_absent) {
  const auto is_measured = [&](const Replicates& samples) {
    return !std::isnan(MeanOfReplicates(samples, logs).value);
  };
  Change change = {NAN, NAN, NAN};
  std::vector<Observations> groups;
  std::vector<size_t> lacking;
  bool is_all_or_none = true;
  for (const std::vector<Replicates>& own : contrast.classes) {
    Observations group;
    int cells = 0;
    int absent = 0;
    for (size_t i = 0; i < own.size(); ++i) {
      if (contrast.is_paired
              ? !std::ranges::all_of(contrast.classes,
                                     [&](const std::vector<Replicates>& other) {
                                       return is_measured(other[i]);
                                     })
              : !is_measured(own[i]))
        continue;
      group.push_back(MeanOfReplicates(own[i], logs));
      for (const size_t s : own[i]) {
        cells += static_cast<int>(areas[s] >= 0);
        absent += static_cast<int>(areas[s] == 0);
      }
    }
    if (group.empty()) continue;
    if (absent == cells) lacking.push_back(groups.size());
    is_all_or_none = is_all_or_none && (absent == 0 || absent == cells);
    change.cells += cells;
    change.absent += absent;
    groups.push_back(std::move(group));
  }
  if (groups.size() < 2 || lacking.size() == groups.size()) return change;
  if (is_all_or_none) {
    for (const size_t g : lacking) {
      for (Observation& one : groups[g])
        one.value = std::min(one.value, log_of_absent);
    }
  }
  std::vector<double> means(groups.size());
  std::ranges::transform(groups, means.begin(), MeanValueOf);
  change.log2_fold_change =
      contrast.classes.size() == 2
          ? means[1] - means[0]
          : std::ranges::max(means) - std::ranges::min(means);
  change.p_value = test.p_value(groups);
  return change;
}

}  // namespace

absl::Status TestContrasts(Comparison& comparison, Context& context) {
  const std::vector<PlannedContrast> plan = PlanContrasts(comparison);
  if (plan.empty()) return absl::OkStatus();
  std::vector<SignificanceTest> tests;
  for (const PlannedContrast& planned : plan) {
    tests.push_back(TestFor(planned, comparison.options.rank_test));
    comparison.contrasts.push_back(
        {planned.name, tests.back().name, planned.classes.size() == 2,
         std::vector<Change>(comparison.tested.size())});
  }
  const double log_of_absent = LogOfAbsentFrom(comparison);
  UNMIX_RETURN_IF_ERROR(context.RunStage(
      "testing the classes", comparison.tested.size(), [&](size_t k) {
        const std::vector<double>& areas =
            comparison.rows[comparison.tested[k]].corrected;
        const Observations logs = LogAreasOf(areas);
        for (size_t c = 0; c < plan.size(); ++c)
          comparison.contrasts[c].changes[k] =
              ChangeOf(plan[c], tests[c], areas, logs, log_of_absent);
      }));
  for (Contrast& contrast : comparison.contrasts) {
    std::vector<double> p_values(contrast.changes.size());
    std::ranges::transform(contrast.changes, p_values.begin(),
                           &Change::p_value);
    const std::vector<double> q_values = AdjustForFalseDiscoveries(p_values);
    for (size_t k = 0; k < q_values.size(); ++k)
      contrast.changes[k].q_value = q_values[k];
  }
  return absl::OkStatus();
}

}  // namespace unmix
