#include "core/deconvolution/hold_to_traces.h"

#include <algorithm>
#include <cmath>

#include "core/ms/profiles.h"

namespace unmix {
namespace {

double RecordedTop(const ElutionPeak& peak, const TracedSeries& ms1) {
  double top = 0;
  for (int scan = peak.first_scan; scan < peak.end_scan; ++scan)
    top = std::max(top, ms1.traces[peak.trace].At(scan).intensity);
  return top;
}

// From valley to valley, above the baseline.
double RecordedArea(const ElutionPeak& peak, const TracedSeries& ms1) {
  const Trace& trace = ms1.traces[peak.trace];
  const std::vector<double>& seconds = ms1.scans.seconds;
  const auto rise_at = [&](int scan) {
    return std::max(0.0, trace.At(scan).intensity - peak.baseline);
  };
  double area = 0;
  for (int scan = peak.first_scan + 1; scan < peak.end_scan; ++scan)
    area += (rise_at(scan - 1) + rise_at(scan)) / 2 *
            (seconds[scan] - seconds[scan - 1]);
  return area;
}

}  // namespace

void HoldToTraces(const TracedSeries& ms1, const IonGroup& group,
                  std::span<const double> of_others,
                  UnmixedCompound& compound) {
  // The apex of a peak that is two scans wide can lie so far above both.
  constexpr double kMaxOverTop = 1.25;
  // Of the peak's height: what all compounds together must explain, and what is
  // only a remainder of the others.
  constexpr double kMinExplained = 0.6;
  constexpr double kMaxRemainder = 0.25;
  // In its own widths. Farther off, the profile has slid to another peak.
  constexpr double kMaxSlide = 0.5;
  const ElutionPeak& main = group.main_peak();
  const bool has_slid = std::abs(compound.apex_seconds - main.apex_seconds) >
                        kMaxSlide * main.fwhm_seconds;
  for (size_t i = 0; i < group.species.size(); ++i) {
    const ElutionPeak& peak = group.species[i].monoisotopic();
    UnmixedIon& ion = compound.ions[i];
    if (of_others[i] > (1 - kMaxRemainder) * peak.height &&
        (has_slid || ion.height < kMaxRemainder * peak.height)) {
      ion.height = 0;
      ion.area = 0;
      continue;
    }
    if (!has_slid && ion.height + of_others[i] >= kMinExplained * peak.height &&
        ion.height <= kMaxOverTop * RecordedTop(peak, ms1))
      continue;
    // The fit may well have taken a doubtful peak for background.
    if (ion.height == 0 && !peak.credible()) continue;
    const double own = std::max(kMaxRemainder, 1 - of_others[i] / peak.height);
    ion.height = own * peak.height;
    ion.area = own * RecordedArea(peak, ms1);
    if (i > 0) continue;
    compound.apex_seconds = main.apex_seconds;
    compound.width_seconds = main.fwhm_seconds;
    compound.profile = SampleProfile(
        ElutionProfile(main.apex_seconds, main.fwhm_seconds), 1, ms1.scans);
  }
}

}  // namespace unmix
