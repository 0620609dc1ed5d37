#include "core/analysis/identify/identify_warnings.h"

#include <algorithm>
#include <optional>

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

void WarnOfQValues(bool by_time, IdentifyResult& result) {
  bool any_named = false;
  std::optional<double> least_q;
  for (const Compound& compound : result.compounds) {
    any_named = any_named || compound.match() != nullptr;
    if (compound.q_value)
      least_q = std::min(least_q.value_or(1), *compound.q_value);
  }
  if (!any_named) {
    result.warnings.push_back(absl::StrCat(
        "No compound matched. Check that the library is of the run's polarity "
        "and has accurate precursor masses",
        by_time ? ", and that its retention times are of this method." : "."));
  } else if (least_q > kAcceptedQValue) {
    result.warnings.push_back(absl::StrFormat(
        "No name reaches q <= 0.05; the lowest q-value is %.3f. Spectra of "
        "other compounds match about as well, or the library and the run have "
        "too few to tell. A larger library or --standards may help.",
        *least_q));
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

void WarnOfRows(IdentifyResult& result) {
  WarnOfWindows(result);
  if (result.compounds.empty())
    result.warnings.push_back(NoRowsWarning(result.peaks));
}

void WarnOfNames(std::span<const Library* const> libraries,
                 IdentifyResult& result) {
  const IdentifyOptions& options = result.options;
  const bool asks_for_times = options.rt_tolerance_seconds.has_value();
  const bool by_time =
      asks_for_times &&
      std::ranges::any_of(libraries, &Library::HasRetentionTimes);
  // Standards that name nothing have a warning of their own.
  if (!result.compounds.empty() &&
      (!libraries.empty() || options.standards == nullptr))
    WarnOfQValues(by_time, result);
  if (asks_for_times && !by_time && options.targets.empty() &&
      options.standards == nullptr)
    result.warnings.emplace_back(
        "No library record has a retention time, so rt_tolerance_seconds had "
        "no effect.");
}

}  // namespace unmix
