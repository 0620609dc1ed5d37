#include "server/analyses/comparison.h"

#include <algorithm>
#include <tuple>
#include <utility>
#include <vector>

#include "core/io/exports/comparison_exports.h"
#include "server/analyses/options/plain_options.h"

namespace unmix::server {
namespace {

static_assert(Correspond(NormalizeBy::kPqn, v1::NormalizeBy_MAX));

#define UNMIX_COMPARISON_OPTIONS(X) \
  X(skip_correction);               \
  X(max_blank_ratio);               \
  X(max_qc_rsd);                    \
  X(min_present_share);             \
  X(skip_filters);                  \
  X(rank_test);                     \
  X(ignore_subjects)

void Convert(const ComparisonOptions& options, v1::ComparisonOptions& out) {
  UNMIX_COMPARISON_OPTIONS(UNMIX_WRITE_OPTION);
  out.clear_normalize_by();
  UNMIX_WRITE_CHOICE(normalize_by);
  out.clear_internal_standards();
  if (!options.internal_standards.empty())
    out.set_internal_standards(options.internal_standards);
  if (!options.control.empty()) out.set_control(options.control);
}

void ListChanges(const Comparison& comparison, v1::ComparisonSummary& out) {
  constexpr size_t kListed = 10;
  // The p-value, the contrast and the place among the tested rows.
  std::vector<std::tuple<double, const Contrast*, size_t>> clearest;
  for (const Contrast& contrast : comparison.contrasts) {
    v1::ComparisonSummary::Contrast& shown = *out.add_contrasts();
    shown.set_name(contrast.name);
    shown.set_test(contrast.test);
    for (size_t k = 0; k < contrast.changes.size(); ++k) {
      if (!(contrast.changes[k].q_value <= kSignificantQ)) continue;
      shown.set_changes(shown.changes() + 1);
      if (contrast.is_of_two)
        clearest.emplace_back(contrast.changes[k].p_value, &contrast, k);
    }
  }
  std::ranges::sort(clearest);
  clearest.resize(std::min(clearest.size(), kListed));
  for (const auto& [p_value, contrast, k] : clearest) {
    const FeatureTable::Feature& feature =
        comparison.table.features[comparison.tested[k]];
    v1::ComparisonSummary::Change& shown = *out.add_clearest_changes();
    shown.set_id(feature.id);
    shown.set_name(feature.name);
    shown.set_comparison(contrast->name);
    shown.set_log2_fold_change(contrast->changes[k].log2_fold_change);
    shown.set_q_value(contrast->changes[k].q_value);
  }
}

void Convert(const Comparison& comparison, v1::ComparisonSummary& out) {
  Convert(comparison.options, *out.mutable_options());
  out.set_qcs(comparison.CountOf(SampleType::kQc));
  for (const size_t s : comparison.failed_qcs)
    out.add_failed_qcs(comparison.table.samples[s].name);
  out.set_batches(comparison.batches);
  out.set_drift_corrected_rows(comparison.drift_corrected_rows);
  if (const auto rsd = comparison.MedianOf(&ComparedRow::qc_rsd))
    out.set_median_qc_rsd(*rsd);
  if (const auto ratio = comparison.MedianOf(&ComparedRow::d_ratio))
    out.set_median_d_ratio(*ratio);
  const bool is_corrected = comparison.is_corrected();
  if (const auto share =
          (is_corrected ? comparison.measured_scores : comparison.scores)
              .batch_share)
    out.set_batch_share(*share);
  if (const auto rsd = comparison.MedianOf(&ComparedRow::corrected_qc_rsd);
      rsd && is_corrected)
    out.set_median_corrected_qc_rsd(*rsd);
  if (const auto share = comparison.scores.batch_share; share && is_corrected)
    out.set_corrected_batch_share(*share);
  out.set_tested_rows(std::ssize(comparison.tested));
  out.set_internal_standards(
      comparison.CountLeftOut(LeftOut::kInternalStandard));
  out.set_rows_in_blanks(comparison.CountLeftOut(LeftOut::kInBlanks));
  out.set_seldom_present_rows(comparison.CountLeftOut(LeftOut::kSeldomPresent));
  out.set_rows_over_qc_rsd(comparison.CountLeftOut(LeftOut::kQcRsd));
  ListChanges(comparison, out);
  out.set_methods(comparison.methods);
}

}  // namespace

absl::StatusOr<ComparisonOptions> ComparisonOptionsOf(
    const v1::ComparisonOptions& given) {
  ComparisonOptions options;
  UNMIX_COMPARISON_OPTIONS(UNMIX_READ_OPTION);
  UNMIX_READ_CHOICE(normalize_by, NormalizeBy, NormalizeBy);
  UNMIX_READ_OPTION(internal_standards);
  UNMIX_READ_OPTION(control);
  UNMIX_RETURN_IF_ERROR(Validate(options));
  return options;
}

absl::Status AddComparison(FeatureTable table,
                           const v1::ComparisonOptions& given,
                           Workspace& workspace) {
  UNMIX_ASSIGN_OR_RETURN(ComparisonOptions options, ComparisonOptionsOf(given));
  options.seed = workspace.summary().seed();
  UNMIX_ASSIGN_OR_RETURN(
      Comparison comparison,
      CompareSamples(std::move(table), options, workspace.context()));
  workspace.AddWarnings(comparison.warnings);
  *workspace.summary().mutable_comparison()->mutable_options() = given;
  Convert(comparison, *workspace.summary().mutable_comparison());
  return ExportComparison(
      workspace.pictures().comparison.emplace(std::move(comparison)),
      workspace);
}

}  // namespace unmix::server
