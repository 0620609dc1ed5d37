#include "core/deconvolution/hold_to_eics.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <optional>
#include <vector>

#include "core/deconvolution/profiles.h"
#include "core/deconvolution/unmixed_compound.h"
#include "core/ions/ion_groups.h"
#include "core/peaks/picked_acquisition.h"

namespace unmix {
namespace {

double RecordedTop(const ElutionPeak& peak, const EicSeries& ms1) {
  double top = 0;
  for (int scan = peak.first_scan; scan < peak.end_scan; ++scan)
    top = std::max(top, ms1.eics[peak.eic].At(scan).intensity);
  return top;
}

// From valley to valley, above the baseline.
double RecordedArea(const ElutionPeak& peak, const EicSeries& ms1) {
  const Eic& eic = ms1.eics[peak.eic];
  const std::vector<double>& seconds = ms1.scans.seconds;
  const auto rise_at = [&](int scan) {
    return std::max(0.0, eic.At(scan).intensity - peak.baseline);
  };
  double area = 0;
  for (int scan = peak.first_scan + 1; scan < peak.end_scan; ++scan)
    area += (rise_at(scan - 1) + rise_at(scan)) / 2 *
            (seconds[scan] - seconds[scan - 1]);
  return area;
}

// Whether the peak runs into one of its own size. Free profiles can share such
// an EIC out in any way, and a cut at the valley is then the safer. Not so on
// the tail of a far taller peak.
bool OverlapsSimilarPeak(const ElutionPeak& peak, const EicSeries& ms1) {
  // Of its height. At a lower valley the two hardly overlap.
  constexpr double kMinValleyShare = 0.15;
  // A neighbour so many times as tall, and so near, puts much of its tail
  // beyond the valley.
  constexpr double kMaxNeighbourRatio = 5;
  constexpr double kReachWidths = 3;
  const Eic& eic = ms1.eics[peak.eic];
  const auto share_at = [&](int scan) {
    return (eic.At(scan).intensity - peak.baseline) / peak.height;
  };
  if (!peak.credible() || std::max(share_at(peak.first_scan - 1),
                                   share_at(peak.end_scan)) < kMinValleyShare)
    return false;
  const double reach = kReachWidths * peak.fwhm_seconds;
  for (auto [scan, end] = ms1.scans.ScansBetween(peak.apex_seconds - reach,
                                                 peak.apex_seconds + reach);
       scan < end; ++scan) {
    if (share_at(scan) > kMaxNeighbourRatio) return false;
  }
  return true;
}

// The share of a peak's EIC that the ion is given: 0 if neighbours explain
// it. Nothing if the fit stands.
std::optional<double> ShareOfEic(const ElutionPeak& peak, const EicSeries& ms1,
                                 const UnmixedIon& ion, double of_others,
                                 bool has_slid) {
  // The apex of a peak that is two scans wide can lie so far above both.
  constexpr double kMaxOverTop = 1.25;
  // Of the peak's height: what all compounds together must explain, and what is
  // only a remainder of the others. Both leave wide room for noise, so that
  // only a fit that failed is overruled.
  constexpr double kMinExplained = 0.6;
  constexpr double kMaxRemainder = 0.25;
  // Of the EIC's area. Under the floor lies less, so the profile has taken in
  // a background; but beside a neighbour, the EIC is cut short.
  constexpr double kMaxOverArea = 1.5;
  // The peak has no neighbour if the others leave it this much of its height.
  constexpr double kAloneShare = 0.98;
  const double fitted = ion.height;
  const double left = 1 - of_others / peak.height;
  if (left < kMaxRemainder &&
      (has_slid || fitted < kMaxRemainder * peak.height))
    return 0;
  if (!has_slid && fitted + of_others >= kMinExplained * peak.height &&
      fitted <= kMaxOverTop * RecordedTop(peak, ms1) &&
      (left < kAloneShare ||
       ion.area <= kMaxOverArea * RecordedArea(peak, ms1)))
    return std::nullopt;
  // The fit may well have taken a doubtful peak for background.
  if (fitted == 0 && !peak.credible()) return std::nullopt;
  return std::max(kMaxRemainder, left);
}

}  // namespace

void HoldToEics(const PickedAcquisition& acquisition, const IonGroup& group,
                std::span<const double> of_others, UnmixedCompound& compound) {
  // Farther off, the profile has slid to another peak.
  constexpr double kMaxSlideWidths = 0.5;
  const EicSeries& ms1 = acquisition.ms1;
  const ElutionPeak& main = group.main_peak();
  const bool has_slid = std::abs(compound.apex_seconds - main.apex_seconds) >
                        kMaxSlideWidths * main.fwhm_seconds;
  for (size_t i = 0; i < group.species.size(); ++i) {
    const ElutionPeak& peak = group.species[i].monoisotopic();
    UnmixedIon& ion = compound.ions[i];
    const std::optional<double> share =
        acquisition.ms2.empty() && OverlapsSimilarPeak(peak, ms1)
            ? 1
            : ShareOfEic(peak, ms1, ion, of_others[i], has_slid);
    if (!share) continue;
    ion.height = *share * peak.height;
    ion.area = *share * RecordedArea(peak, ms1);
    if (i > 0) continue;
    compound.apex_seconds = main.apex_seconds;
    compound.width_seconds = main.fwhm_seconds;
    compound.profile = SampleProfile(
        ElutionProfile(main.apex_seconds, main.fwhm_seconds), 1, ms1.scans);
  }
}

}  // namespace unmix
