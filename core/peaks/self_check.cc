#include "core/peaks/self_check.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <string>
#include <utility>
#include <vector>

#include "absl/strings/str_format.h"
#include "core/peaks/instrument/mass_scatter.h"
#include "core/peaks/instrument/peak_widths.h"
#include "core/stats/quantile.h"

namespace unmix {
namespace {

bool IsExplained(const ClearPeak& peak, const std::vector<FoundIon>& by_mz,
                 const MassTolerance& tolerance) {
  // Its mass is one centroid's, which a saturated detector moves.
  constexpr double kReachTolerances = 2;
  // At unit resolution, that reach would come too near the next mass.
  constexpr double kMaxReachDa = 0.6;
  // Beyond its half height, for an apex that unmixing has moved.
  constexpr double kSlackWidths = 0.25;
  const double reach = kReachTolerances * tolerance.DaAt(peak.mz);
  const double slack = kSlackWidths * peak.fwhm_seconds;
  for (auto at =
           std::ranges::lower_bound(by_mz, peak.mz - reach, {}, &FoundIon::mz);
       at != by_mz.end() && at->mz <= peak.mz + reach; ++at) {
    if (std::abs(at->mz - peak.mz) < kMaxReachDa &&
        at->apex_seconds >= peak.rise_seconds - slack &&
        at->apex_seconds <= peak.fall_seconds + slack)
      return true;
  }
  return false;
}

// The estimate that suits the missed peaks least.
std::string RemedyFor(const SelfCheck& check, const PickedPeaks& picked) {
  // A setting that is off by less would not lose a clear peak.
  constexpr double kFarOffRatio = 2;
  const EicSeries& ms1 = picked.ms1;
  const ClearPeak& tallest = check.missed.front();
  if (tallest.height < kFarOffRatio * kMinHeightOverFloor * ms1.noise.floor)
    return absl::StrFormat("--noise-level %.3g",
                           picked.initial_estimates.floor);
  if (picked.initial_estimates.resolution == MassResolution::kAccurate) {
    if (EstimateResolution(ms1.scans, check.missed) == MassResolution::kUnit)
      return "--mass-resolution unit";
    if (const double ppm = EstimateTolerance(ms1.scans, check.missed,
                                             picked.initial_estimates.floor)
                               .ppm;
        ppm > kFarOffRatio * ms1.tolerance.PpmAt(tallest.mz))
      return absl::StrFormat("--ms1-tolerance-ppm %.0f", ppm);
  }
  if (const double width =
          EstimateWidths(check.missed, ms1.scans.CycleSeconds()).usual_seconds;
      std::abs(std::log2(width / picked.fwhm_seconds)) >
      std::log2(kFarOffRatio))
    return absl::StrFormat("--peak-width-seconds %.3g", width);
  return "--keep-doubtful";
}

}  // namespace

double SelfCheck::share() const {
  return tall_peaks == 0
             ? 1
             : 1 - std::max(missed_height,
                            static_cast<double>(missed.size()) / tall_peaks);
}

bool SelfCheck::is_low() const {
  // Side lobes and ringing are left out on purpose, and are up to a tenth.
  constexpr double kMinShare = 0.8;
  return share() < kMinShare;
}

SelfCheck CheckAgainstTallPeaks(const InitialEstimates& initial,
                                std::vector<FoundIon> found,
                                const MassTolerance& tolerance) {
  // Enough to give a share in percent, and all among the run's best.
  constexpr int kMaxTallPeaks = 100;
  // Twice what a clear peak needs, so that no threshold is at issue.
  constexpr double kMinOverFloor = 20;
  std::ranges::sort(found, {}, &FoundIon::mz);
  SelfCheck check;
  double total = 0;
  for (const ClearPeak& peak : initial.clear_peaks) {
    if (check.tall_peaks == kMaxTallPeaks ||
        peak.height < kMinOverFloor * initial.floor)
      break;
    ++check.tall_peaks;
    total += peak.height;
    if (IsExplained(peak, found, tolerance)) continue;
    check.missed.push_back(peak);
    check.missed_height += peak.height;
  }
  if (total > 0) check.missed_height /= total;
  return check;
}

double HeightOfSmoothedNoise(const PickedPeaks& picked) {
  // Smoothed noise makes hundreds. A few smooth peaks may all be compounds.
  constexpr size_t kMinPeaks = 200;
  // Of the height. Half of the least that real runs show: unsmoothed, their
  // lower peaks scatter by 4 to 40%.
  constexpr double kMaxScatter = 0.02;
  if (picked.ms1_peaks.size() < kMinPeaks) return 0;
  std::vector<double> heights;
  for (const ElutionPeak& peak : picked.ms1_peaks)
    heights.push_back(peak.height);
  const double median = Median(std::move(heights));
  std::vector<double> scatters;
  for (const ElutionPeak& peak : picked.ms1_peaks) {
    if (peak.height > median) continue;
    const Eic& eic = picked.ms1.eics[peak.eic];
    const int apex =
        picked.ms1.scans.ScansBetween(peak.apex_seconds, peak.apex_seconds)
            .first;
    const auto at = [&](int offset) { return eic.At(apex + offset).intensity; };
    // A third difference, whose coefficients' squares sum to 20.
    scatters.push_back(std::abs(at(1) - 3 * at(0) + 3 * at(-1) - at(-2)) /
                       std::sqrt(20.0) / peak.height);
  }
  return Median(std::move(scatters)) < kMaxScatter ? median : 0;
}

std::string DescribeMissedPeaks(const SelfCheck& check,
                                const PickedPeaks& picked) {
  // Enough to look up, in a warning that stays short.
  constexpr size_t kMaxNamed = 3;
  std::string text = absl::StrFormat(
      "No credible compound explains %d of the %d tallest peaks of the run: ",
      check.missed.size(), check.tall_peaks);
  for (size_t i = 0; i < std::min(kMaxNamed, check.missed.size()); ++i)
    absl::StrAppendFormat(&text, "%sm/z %.4f at %.1f s", i == 0 ? "" : ", ",
                          check.missed[i].mz, check.missed[i].apex_seconds);
  absl::StrAppendFormat(&text, "%s. Try %s.",
                        check.missed.size() > kMaxNamed ? " and others" : "",
                        RemedyFor(check, picked));
  return text;
}

}  // namespace unmix
