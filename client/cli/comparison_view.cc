#include "client/cli/comparison_view.h"

#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"
#include "client/cli/text_table.h"

namespace unmix::cli {
namespace {

std::string FormatCorrection(const v1::ComparisonSummary& summary) {
  std::string text;
  if (summary.has_median_qc_rsd()) {
    absl::StrAppendFormat(&text, "The median RSD in the QCs is %.1f%%",
                          100 * summary.median_qc_rsd());
    if (summary.has_median_corrected_qc_rsd())
      absl::StrAppendFormat(&text, " as measured, and %.1f%% corrected",
                            100 * summary.median_corrected_qc_rsd());
    text += ".\n";
  }
  if (summary.has_batch_share()) {
    absl::StrAppendFormat(&text,
                          "Batches explain %.0f%% of the samples' variance",
                          100 * summary.batch_share());
    if (summary.has_corrected_batch_share())
      absl::StrAppendFormat(&text, " as measured, and %.0f%% corrected",
                            100 * summary.corrected_batch_share());
    text += ".\n";
  }
  return text;
}

std::string FormatFilters(const v1::ComparisonSummary& summary) {
  std::vector<std::string> reasons;
  for (const auto& [count, reason] :
       {std::pair(summary.internal_standards(), "as internal standards"),
        {summary.rows_in_blanks(), "in the blanks"},
        {summary.seldom_present_rows(), "seldom present"},
        {summary.rows_over_qc_rsd(), "by QC RSD"}}) {
    if (count > 0) reasons.push_back(absl::StrCat(count, " ", reason));
  }
  if (reasons.empty()) return "";
  return absl::StrCat("The filters keep ", summary.tested_rows(),
                      " rows. Left out: ", absl::StrJoin(reasons, ", "), ".\n");
}

std::string FormatChanges(const v1::ComparisonSummary& summary) {
  // All pairs of four classes, and the test among them.
  constexpr int kShownContrasts = 7;
  if (summary.contrasts().empty())
    return "Nothing was tested. That takes a sample sheet with two classes.\n";
  std::string text;
  for (int i = 0; i < summary.contrasts_size(); ++i) {
    if (i == kShownContrasts) {
      text += "statistics.tsv has the other comparisons.\n";
      break;
    }
    const v1::ComparisonSummary::Contrast& contrast = summary.contrasts(i);
    absl::StrAppend(&text, Shortened(contrast.name(), 40), " (",
                    contrast.test(), "): ", contrast.changes(),
                    " at q <= 0.05.\n");
  }
  if (summary.clearest_changes().empty()) return text;
  const bool has_several = summary.contrasts_size() > 1;
  std::vector<std::vector<std::string>> rows = {
      {"log2 fold", "q", "row", has_several ? "comparison" : ""}};
  for (const v1::ComparisonSummary::Change& change : summary.clearest_changes())
    rows.push_back(
        {absl::StrFormat("%+.2f", change.log2_fold_change()),
         absl::StrFormat("%.1e", change.q_value()),
         Shortened(change.id() == change.name()
                       ? change.id()
                       : absl::StrCat(change.id(), " ", change.name()),
                   32),
         has_several ? Shortened(change.comparison(), 24) : ""});
  return absl::StrCat(text, "The clearest changes:\n\n",
                      FormatTable("rrll", rows), "\n");
}

}  // namespace

std::string FormatComparison(const v1::Summary& whole) {
  if (!whole.has_comparison()) return "";
  const v1::ComparisonSummary& summary = whole.comparison();
  return FormatCorrection(summary) + FormatFilters(summary) +
         FormatChanges(summary);
}

}  // namespace unmix::cli
