#include "core/analysis/study/study_report.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <utility>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/strip.h"
#include "core/base/text.h"
#include "core/stats/quantile.h"

namespace unmix {
namespace {

void ReportPolarity(const PolarityPlan& plan,
                    const std::vector<double>& drift_at_seconds,
                    std::vector<RunReport>& reports) {
  // A drift is remarkable if it parts a peak wholly from where the other runs
  // have it, and lies far outside their spread.
  constexpr double kMaxDriftWidths = 3;
  constexpr double kMaxDriftSigmas = 6;
  // Of the landmarks that the reference shares with the others.
  constexpr double kMinShareOfUsual = 0.5;
  // Times that scatter by under a third of a width never confuse two peaks, and
  // by over a whole one always may. In between, the other runs set the limit.
  constexpr double kHarmlessScattersPerWidth = 3;
  constexpr double kMaxScatterOverUsual = 3;
  const RunAlignment& first = plan.first_run().alignment;
  const RunAlignment& usual = plan.runs[plan.reference].alignment;
  std::vector<double> drifts;
  for (const PlannedRun& run : plan.runs) {
    const RunAlignment& alignment = run.alignment;
    RunReport& report =
        reports[run.run] = {"",
                            std::nullopt,
                            alignment.landmarks,
                            alignment.share,
                            alignment.scatter_seconds,
                            alignment.offset_ppm - first.offset_ppm,
                            {}};
    for (const double seconds : drift_at_seconds)
      report.drift_seconds.push_back(
          &alignment == &first
              ? 0
              : alignment.warp.FromReference(first.warp.ToReference(seconds)) -
                    seconds);
    drifts.push_back(MeanAndSdOf(report.drift_seconds).mean);
  }
  const double middle = Median(drifts);
  for (double& drift : drifts) drift = std::abs(drift - middle);
  const double width = plan.scales.fwhm_seconds;
  const double max_drift = std::max(
      kMaxDriftWidths * width, kMaxDriftSigmas * kMadToSigma * Median(drifts));
  for (size_t r = 0; r < plan.runs.size(); ++r) {
    const RunAlignment& alignment = plan.runs[r].alignment;
    std::optional<Misfit>& misfit = reports[plan.runs[r].run].misfit;
    if (!alignment.found || alignment.share < kMinShareOfUsual * usual.share) {
      if (!plan.runs[r].in_solvent) misfit = Misfit::kFewSharedCompounds;
    } else if (alignment.scatter_seconds >
               std::max(width / kHarmlessScattersPerWidth,
                        std::min(width, kMaxScatterOverUsual *
                                            usual.scatter_seconds))) {
      misfit = Misfit::kScatteredTimes;
    } else if (plan.runs.size() > 2 && drifts[r] > max_drift) {
      misfit = Misfit::kLargeDrift;
    }
  }
}

void WarnOfRuns(std::span<const StudyRun> runs,
                const std::vector<RunReport>& reports,
                std::vector<std::string>& warnings) {
  // Warnings; runs.tsv has them all.
  constexpr int kMaxErrors = 20;
  constexpr std::array kMisfits = {
      "they share few compounds with the others, and may not be aligned",
      "their compounds scatter in time, however they are aligned",
      "they drifted much farther than the others, which was corrected"};
  std::map<Misfit, std::vector<std::string>> misfits;
  int errors = 0;
  for (size_t r = 0; r < runs.size(); ++r) {
    if (reports[r].misfit) misfits[*reports[r].misfit].push_back(runs[r].name);
    if (!reports[r].error.empty() && ++errors <= kMaxErrors)
      warnings.push_back("Left out " + reports[r].error);
  }
  if (errors > kMaxErrors)
    warnings.push_back(
        absl::StrCat("Further runs that were left out: ", errors - kMaxErrors,
                     ". runs.tsv says why."));
  for (const auto& [misfit, names] : misfits)
    warnings.push_back(absl::StrCat(
        "Runs that do not fit, because ", kMisfits[static_cast<size_t>(misfit)],
        ": ", ShortList(names), ". They are in the table all the same."));
}

}  // namespace

void ReportRuns(const StudyPlan& plan, std::span<const StudyRun> runs,
                StudyResult& result, std::vector<std::string>& warnings) {
  // Every 5% of the run, which draws a smooth curve.
  constexpr int kDriftPoints = 21;
  const StoredAcquisition& first = plan.polarities[0].first_run().stored;
  for (int i = 0; i < kDriftPoints; ++i)
    result.drift_at_seconds.push_back(std::lerp(
        first.first_seconds, first.last_seconds, i / (kDriftPoints - 1.0)));
  result.reference_run = plan.reference_run();
  for (const std::string& error : plan.errors)
    result.runs.emplace_back().error = error;
  // Backwards, so that a run with both polarities is reported by the usual one.
  for (size_t i = plan.polarities.size(); i-- > 0;) {
    ReportPolarity(plan.polarities[i], result.drift_at_seconds, result.runs);
    result.rare_features += plan.polarities[i].rare_features;
  }
  WarnOfRuns(runs, result.runs, warnings);
  const auto used = std::ranges::count(plan.errors, "");
  if (std::ranges::any_of(plan.polarities, [&](const PolarityPlan& polarity) {
        return std::ssize(polarity.runs) < used;
      }))
    warnings.emplace_back(
        "The runs differ in polarity. Each polarity is aligned by itself, and "
        "its compounds have no area in the runs that lack it.");
}

void AddWarningsOfRuns(std::span<const StudyRun> runs,
                       std::span<const RunRecord> records,
                       std::vector<std::string>& warnings) {
  struct Kind {
    std::string text;
    std::vector<std::string> runs;
  };
  std::vector<Kind> kinds;
  std::map<std::string, size_t> by_wording;
  for (size_t r = 0; r < runs.size(); ++r) {
    for (const std::string& warning : records[r].warnings) {
      const std::string text(
          absl::StripPrefix(warning, runs[r].file.name + ": "));
      std::string wording = text;
      std::erase_if(wording, absl::ascii_isdigit);
      const size_t kind =
          by_wording.emplace(wording, kinds.size()).first->second;
      if (kind == kinds.size()) kinds.push_back({text, {}});
      if (kinds[kind].runs.empty() || kinds[kind].runs.back() != runs[r].name)
        kinds[kind].runs.push_back(runs[r].name);
    }
  }
  for (auto& [text, names] : kinds) {
    std::string& warning =
        warnings.emplace_back(absl::StrCat(names.front(), ": ", text));
    names.erase(names.begin());
    if (!names.empty())
      absl::StrAppend(&warning, " Likewise ", ShortList(names), ".");
  }
}

}  // namespace unmix
