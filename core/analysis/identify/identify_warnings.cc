#include "core/analysis/identify/identify_warnings.h"

#include <algorithm>
#include <cstdint>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "core/analysis/credible_rows.h"

namespace unmix {
namespace {

void WarnOfWindows(IdentifyResult& result) {
  // A method may well leave out some compounds, but hardly two thirds of them.
  // Of only a few, that share says nothing.
  constexpr int kMinCompounds = 10;
  const auto count = std::ssize(result.compounds);
  const auto outside = std::ranges::count(
      result.compounds, NoSpectrum::kOutsideWindows, &Compound::no_spectrum);
  if (count < kMinCompounds || 3 * outside < 2 * count) return;
  result.warnings.push_back(absl::StrCat(
      outside, " of ", count,
      " compounds lie outside every isolation window. If the method covered "
      "them, the windows are stated wrongly: give the true ones in a table "
      "(--windows)."));
}

void WarnOfNames(bool by_time, IdentifyResult& result) {
  int64_t named = 0;
  double least_q = 1;
  for (const Compound& compound : result.compounds) {
    named += static_cast<int64_t>(compound.match() != nullptr);
    least_q = std::min(least_q, compound.q_value.value_or(1));
  }
  if (result.compounds.empty()) {
    result.warnings.push_back(NoRowsWarning(result.peaks));
  } else if (named == 0) {
    result.warnings.push_back(absl::StrCat(
        "No compound matched. Check that the library is of the run's polarity "
        "and has accurate precursor masses",
        by_time ? ", and that its retention times are of this method." : "."));
  } else if (kAcceptedQValue * static_cast<double>(named) < 1) {
    result.warnings.push_back(
        absl::StrCat("Too few compounds of the run are named (", named,
                     ") for a q-value to reach 0.05, which takes 20. Judge the "
                     "names by their scores and spectra."));
  } else if (least_q > kAcceptedQValue) {
    result.warnings.push_back(
        absl::StrFormat("No name reaches q <= 0.05, which takes 20 that score "
                        "above every decoy. The lowest q-value is %.3f.",
                        least_q));
  }
}

}  // namespace

void WarnOfInstrument(const PickedAcquisition& picked,
                      const UnmixedAcquisition& unmixed,
                      std::vector<std::string>& warnings) {
  // Across the FWHM. With fewer, the profiles of co-eluting compounds differ in
  // too few points.
  constexpr int kMinPeakScans = 2;
  // At m/z 300 that is 0.015 Da, more than lies between formulas that differ by
  // CO against N2.
  constexpr double kWideTolerancePpm = 50;
  if (const double scans =
          picked.fwhm_seconds / picked.ms1.scans.CycleSeconds();
      scans < kMinPeakScans) {
    warnings.push_back(
        absl::StrFormat("Peaks are only %.1f scans wide at half height, too "
                        "few to separate compounds that elute together.",
                        scans));
  }
  if (picked.initial_estimates.resolution == MassResolution::kUnit) {
    warnings.emplace_back(
        "The run is of unit resolution, so names rest on nominal masses. If "
        "its masses are accurate, say so (--mass-resolution accurate).");
  } else if (picked.ms1.tolerance.ppm > kWideTolerancePpm) {
    warnings.push_back(absl::StrFormat(
        "Precursors are searched within %.0f ppm, the MS1 tolerance. So wide a "
        "range admits other formulas; check the mass errors.",
        picked.ms1.tolerance.ppm));
  }
  WarnOfOffset(1, unmixed.ms1_offset_ppm, warnings);
  WarnOfOffset(2, unmixed.ms2_offset_ppm, warnings);
}

void WarnOfOffset(int ms_level, double offset_ppm,
                  std::vector<std::string>& warnings) {
  if (offset_ppm == 0) return;
  warnings.push_back(absl::StrFormat(
      "The MS%d masses seem to be off by %+.0f ppm. The search allows for "
      "that; they are reported as measured.",
      ms_level, offset_ppm));
}

void WarnOfOutcome(std::span<const Library* const> libraries,
                   IdentifyResult& result) {
  const bool asks_for_times = result.options.rt_tolerance_seconds.has_value();
  const bool by_time =
      asks_for_times &&
      std::ranges::any_of(libraries, &Library::HasRetentionTimes);
  WarnOfWindows(result);
  WarnOfNames(by_time, result);
  if (asks_for_times && !by_time && result.options.targets.empty())
    result.warnings.emplace_back(
        "No library record has a retention time, so rt_tolerance_seconds had "
        "no effect.");
}

}  // namespace unmix
