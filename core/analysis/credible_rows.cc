#include "core/analysis/credible_rows.h"

#include <utility>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "core/peaks/instrument/mass_scatter.h"
#include "core/peaks/picked_acquisition.h"
#include "core/peaks/self_check.h"

namespace unmix {
namespace {

// Noise that was smoothed reaches about so many times its median height. It
// only sets the --min-height that a warning suggests.
constexpr double kOverSmoothedNoise = 10;

void CheckIons(const PickedAcquisition& picked, std::vector<FoundIon> ions,
               PeakSummary& summary, std::vector<std::string>& warnings) {
  WarnOfScans(picked, warnings);
  const InitialEstimates& initial = picked.initial_estimates;
  if (summary.widths.empty()) {
    summary.mass_scatter_ppm = MassScatterPpm(initial.clear_peaks);
    summary.widths = picked.ms1.widths;
  }
  summary.clear_peaks += std::ssize(initial.clear_peaks);
  const SelfCheck check =
      CheckAgainstTallPeaks(initial, std::move(ions), picked.ms1.tolerance);
  summary.tall_peaks += check.tall_peaks;
  summary.explained_tall_peaks += check.tall_peaks - std::ssize(check.missed);
  if (check.is_low()) warnings.push_back(DescribeMissedPeaks(check, picked));
}

}  // namespace

void WarnOfScans(const PickedAcquisition& picked,
                 std::vector<std::string>& warnings) {
  if (picked.weak_scans > 0)
    warnings.push_back(absl::StrCat(
        "MS1 scans that were left out because all their ions dip at once: ",
        picked.weak_scans, "."));
  if (const Saturation& saturation = picked.ms1.noise.saturation;
      !saturation.linear())
    warnings.push_back(absl::StrFormat(
        "The detector was saturated, towards a ceiling of %.3g. The tallest "
        "peaks are rebuilt from their flanks and isotopes, and marked. "
        "--detector-ceiling 0 leaves them as recorded.",
        saturation.ceiling()));
  if (const double height = HeightOfSmoothedNoise(picked); height > 0)
    warnings.push_back(absl::StrFormat(
        "The signal seems to be smoothed in time, so noise can pass for peaks. "
        "Look at the low rows, and try --min-height %.2g.",
        kOverSmoothedNoise * height));
}

bool AdmitRow(double height, double quality, bool is_target,
              const PeakOptions& options, PeakSummary& summary) {
  if (height < options.min_height) {
    ++summary.low_compounds;
    return false;
  }
  if (quality >= options.min_quality) return true;
  ++summary.doubtful_compounds;
  return options.keep_doubtful || is_target;
}

void KeepAdmittedRows(const PeakOptions& options,
                      std::vector<Compound>& compounds, PeakSummary& summary) {
  std::erase_if(compounds, [&](const Compound& compound) {
    return !AdmitRow(compound.height, compound.quality,
                     !compound.targets.empty(), options, summary);
  });
}

void CheckRows(const PickedAcquisition& picked,
               std::span<const Compound> compounds, PeakSummary& summary,
               std::vector<std::string>& warnings) {
  std::vector<FoundIon> ions;
  for (const Compound& compound : compounds) {
    if (compound.quality < kCredibleQuality) continue;
    for (const Ion& ion : compound.ions)
      ions.push_back({ion.mz, compound.rt_seconds});
  }
  CheckIons(picked, std::move(ions), summary, warnings);
}

void CheckRows(const PickedAcquisition& picked,
               std::span<const IonGroup> groups,
               std::span<const UnmixedCompound> compounds, PeakSummary& summary,
               std::vector<std::string>& warnings) {
  std::vector<FoundIon> ions;
  for (const UnmixedCompound& compound : compounds) {
    const IonGroup& group = groups[compound.group];
    if (compound.ions[0].height == 0 || !group.best_peak().credible()) continue;
    for (size_t i = 0; i < group.species.size(); ++i) {
      if (compound.ions[i].height == 0) continue;
      for (const ElutionPeak& peak : group.species[i].isotopes)
        ions.push_back({peak.mz, compound.apex_seconds});
    }
  }
  CheckIons(picked, std::move(ions), summary, warnings);
}

std::string NoRowsWarning(const PeakSummary& summary) {
  if (summary.low_compounds > 0)
    return absl::StrCat("No compound is reported, and ", summary.low_compounds,
                        " are under the minimum height. Lower --min-height.");
  return absl::StrCat(
      "No chromatographic peak stands out from the noise in MS1.",
      summary.doubtful_compounds > 0
          ? " To see the doubtful ones, give --keep-doubtful."
          : "");
}

}  // namespace unmix
