#include "server/web/comparison_data.h"

#include <string>

#include "core/io/exports/comparison_exports.h"
#include "server/web/numbered_parts.h"

namespace unmix::server {
namespace {

void Show(const StudySample& sample, report::Injection& out) {
  out.set_name(sample.name);
  out.set_class_name(sample.class_name);
  out.set_type(sample.type == SampleType::kQc      ? v1::SAMPLE_TYPE_QC
               : sample.type == SampleType::kBlank ? v1::SAMPLE_TYPE_BLANK
                                                   : v1::SAMPLE_TYPE_SAMPLE);
  out.set_batch(sample.batch);
  if (sample.order) out.set_order(*sample.order);
}

void Show(const FeatureTable::Feature& feature, const ComparedRow& row,
          report::Row& out) {
  out.set_id(feature.id);
  out.set_name(feature.name);
  if (row.left_out) out.set_left_out(std::string(NameOf(*row.left_out)));
  if (row.qc_rsd) out.set_qc_rsd(*row.qc_rsd);
  if (row.corrected_qc_rsd) out.set_corrected_qc_rsd(*row.corrected_qc_rsd);
  if (row.d_ratio) out.set_d_ratio(*row.d_ratio);
}

void Show(const Contrast& contrast, report::Contrast& out) {
  out.set_name(contrast.name);
  out.set_test(contrast.test);
  out.set_is_of_two(contrast.is_of_two);
  for (const Change& change : contrast.changes) {
    out.add_log2_fold_changes(change.log2_fold_change);
    out.add_p_values(change.p_value);
    out.add_q_values(change.q_value);
    out.add_absent_cells(change.absent);
  }
}

void Show(const ScorePlot& plot, report::Scores& out) {
  out.mutable_shares()->Add(plot.shares.begin(), plot.shares.begin() + 2);
  out.mutable_x()->Add(plot.scores[0].begin(), plot.scores[0].end());
  out.mutable_y()->Add(plot.scores[1].begin(), plot.scores[1].end());
}

void Show(const Comparison& comparison, size_t index, report::Areas& out) {
  const std::vector<double>& measured = comparison.table.areas[index];
  const ComparedRow& row = comparison.rows[index];
  out.mutable_measured()->Add(measured.begin(), measured.end());
  if (comparison.is_corrected())
    out.mutable_corrected()->Add(row.corrected.begin(), row.corrected.end());
  // After internal standards, the curve is not that of the measured areas.
  if (comparison.options.internal_standards.empty())
    out.mutable_drift()->Add(row.drift.begin(), row.drift.end());
}

}  // namespace

absl::Status AddComparisonData(const Comparison& comparison, Context& context,
                               report::Comparison& out,
                               std::vector<ReportPart>& parts) {
  for (size_t s = 0; s < comparison.table.samples.size(); ++s) {
    report::Injection& injection = *out.add_injections();
    Show(comparison.table.samples[s], injection);
    injection.set_counts(comparison.Counts(s));
  }
  for (size_t i = 0; i < comparison.rows.size(); ++i)
    Show(comparison.table.features[i], comparison.rows[i], *out.add_rows());
  for (const size_t i : comparison.tested) out.add_tested(static_cast<int>(i));
  for (const Contrast& contrast : comparison.contrasts)
    Show(contrast, *out.add_contrasts());
  if (!comparison.measured_scores.scores.empty())
    Show(comparison.measured_scores, *out.mutable_measured_scores());
  if (!comparison.scores.scores.empty())
    Show(comparison.scores, *out.mutable_scores());
  out.set_rows_per_part(kItemsPerPart);
  return AddNumberedParts<report::AreaRows>(
      "areas", comparison.rows.size(),
      [&](size_t i, report::AreaRows& part) {
        Show(comparison, i, *part.add_rows());
      },
      context, parts);
}

}  // namespace unmix::server
