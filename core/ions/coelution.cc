#include "core/ions/coelution.h"

#include <algorithm>
#include <cmath>

namespace unmix {

bool LooksSaturated(const ElutionPeak& peak, const ElutionPeak& isotope,
                    const NoiseModel& noise) {
  return isotope.height > 300 * noise.floor && isotope.height < peak.height &&
         peak.fwhm_seconds > (1.05 + 2 * noise.relative) * isotope.fwhm_seconds;
}

Coelution CompareElution(const ElutionPeak& a, const ElutionPeak& b,
                         const EicSeries& series) {
  const ElutionPeak& strong = a.height > b.height ? a : b;
  const ElutionPeak& weak = a.height > b.height ? b : a;
  const double widths =
      std::abs(a.apex_seconds - b.apex_seconds) / strong.fwhm_seconds;
  if (widths > 0.5) return Coelution::kUnlike;
  const auto above_baseline = [&](const ElutionPeak& peak, int scan) {
    return std::max(0.0,
                    series.eics[peak.eic].At(scan).intensity - peak.baseline);
  };
  double ss = 0;
  double sw = 0;
  double ww = 0;
  double variance = 0;
  for (int scan = std::max(a.first_scan, b.first_scan);
       scan < std::min(a.end_scan, b.end_scan); ++scan) {
    const double s = above_baseline(strong, scan);
    const double w = above_baseline(weak, scan);
    if (s < strong.height / 10 && w < weak.height / 10) continue;
    ss += s * s;
    sw += s * w;
    ww += w * w;
    variance += series.noise.Variance(w + weak.baseline);
  }
  if (ss == 0 || ww == 0) return Coelution::kUnlike;
  // What is left of the weak peak after fitting the strong one's shape to it.
  const double misfit = ww - sw * sw / ss;
  if (widths < 0.12 && misfit <= 0.004 * ww + 2.5 * variance)
    return Coelution::kSame;
  // A saturated detector widens a peak, and a multimer's is narrower, but the
  // centre stays.
  const double ratio = a.fwhm_seconds / b.fwhm_seconds;
  const bool is_centred = widths < 0.07 && std::max(ratio, 1 / ratio) < 1.9;
  return is_centred || misfit <= 0.05 * ww + 4 * variance ? Coelution::kAlike
                                                          : Coelution::kUnlike;
}

}  // namespace unmix
