#include "core/comparison/correction.h"

#include <algorithm>
#include <map>
#include <set>
#include <string>
#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"
#include "core/base/text.h"
#include "core/comparison/normalization.h"
#include "core/stats/drift.h"

namespace unmix {
namespace {

std::vector<Injection> InjectionsOf(const std::vector<StudySample>& samples) {
  std::map<std::string, int> batches;
  for (const StudySample& sample : samples) batches[sample.batch];
  int count = 0;
  for (auto& [name, number] : batches) number = count++;
  std::vector<Injection> injections;
  injections.reserve(samples.size());
  for (const StudySample& sample : samples)
    injections.push_back(
        {batches[sample.batch], sample.order, sample.type == SampleType::kQc});
  return injections;
}

// Adds "`what`: the runs. `remedy`" for those of `runs` that are samples or
// QCs.
void WarnOfSamples(const std::vector<size_t>& runs, absl::string_view what,
                   absl::string_view remedy, Comparison& comparison) {
  std::vector<std::string> names;
  for (const size_t s : runs) {
    const StudySample& sample = comparison.table.samples[s];
    if (sample.type != SampleType::kBlank && comparison.Counts(s))
      names.push_back(sample.name);
  }
  if (!names.empty())
    comparison.warnings.push_back(
        absl::StrCat(what, ": ", ShortList(names), ". ", remedy));
}

// Warns if the sheet has only a part of what that takes.
bool CanCorrectDrift(bool has_order, Comparison& comparison) {
  const int qcs = comparison.CountOf(SampleType::kQc);
  if (!has_order && comparison.batches == 1) {
    if (qcs >= kMinQcsForDrift && comparison.CountOf(SampleType::kSample) > 0)
      comparison.warnings.emplace_back(
          "The areas are not corrected for drift, because the sheet has QCs "
          "but "
          "no injection order. Add a column \"order\".");
    return false;
  }
  if (qcs < kMinQcsForDrift)
    comparison.warnings.push_back(absl::StrCat(
        "The areas are not corrected for drift or batches. That takes ",
        kMinQcsForDrift, " pooled QCs, and the study has ", qcs,
        ". If it has more, mark them in the sheet's column \"type\"."));
  return qcs >= kMinQcsForDrift;
}

absl::Status CorrectDrift(const std::vector<Injection>& injections,
                          Comparison& comparison,
                          std::vector<std::vector<double>>& areas,
                          Context& context) {
  std::vector<size_t> unordered;
  for (size_t s = 0; s < injections.size(); ++s) {
    if (!injections[s].order) unordered.push_back(s);
  }
  const bool has_order = unordered.size() < injections.size();
  if (!CanCorrectDrift(has_order, comparison)) return absl::OkStatus();
  if (has_order)
    WarnOfSamples(unordered, "Runs without an injection order",
                  "They are corrected as if in the middle of their batch.",
                  comparison);
  std::vector<size_t> alone;
  for (size_t s = 0; s < injections.size(); ++s) {
    if (std::ranges::count(injections, injections[s].batch,
                           &Injection::batch) == 1)
      alone.push_back(s);
  }
  WarnOfSamples(alone, "Runs that are alone in their batch",
                "Check the sheet's column \"batch\".", comparison);
  WarnOfSamples(InjectionsBeyondQcs(injections),
                "Runs that have no QC near them in their batch",
                "Their drift is not known, and may remain in their areas.",
                comparison);
  UNMIX_ASSIGN_OR_RETURN(const std::vector<std::optional<DriftCurve>> curves,
                         FitDrift(injections, areas, context));
  for (size_t i = 0; i < areas.size(); ++i) {
    if (!curves[i]) continue;
    ++comparison.drift_corrected_rows;
    for (size_t s = 0; s < injections.size(); ++s) {
      areas[i][s] /= curves[i]->held_out_response[s];
      comparison.rows[i].drift.push_back(
          static_cast<float>(curves[i]->level * curves[i]->response[s]));
    }
  }
  return absl::OkStatus();
}

}  // namespace

absl::Status CorrectAreas(Comparison& comparison, Context& context) {
  const std::vector<StudySample>& samples = comparison.table.samples;
  std::vector<Injection> injections = InjectionsOf(samples);
  std::set<int> batches;
  for (size_t s = 0; s < samples.size(); ++s) {
    if (samples[s].type != SampleType::kBlank)
      batches.insert(injections[s].batch);
  }
  comparison.batches = std::max(1, static_cast<int>(batches.size()));

  std::vector<std::vector<double>> areas = comparison.table.areas;
  DivideByInternalStandards(comparison, areas);
  if (comparison.options.normalize_by == NormalizeBy::kAmount)
    DivideByAmounts(comparison, areas);
  const std::vector<size_t> failed = FailedQcs(injections, areas);
  WarnOfSamples(failed, "QCs that are far from the QCs before and after them",
                "They were taken for failed injections, and have no say in the "
                "correction, the RSDs and the filters.",
                comparison);
  comparison.failed_qcs = failed;
  for (const size_t s : failed) injections[s].is_qc = false;
  if (!comparison.options.skip_correction)
    UNMIX_RETURN_IF_ERROR(CorrectDrift(injections, comparison, areas, context));
  if (comparison.options.normalize_by == NormalizeBy::kPqn)
    DivideByQuotients(comparison, areas);
  for (size_t i = 0; i < areas.size(); ++i)
    comparison.rows[i].corrected = std::move(areas[i]);
  return absl::OkStatus();
}

}  // namespace unmix
