#include "core/ions/coelution.h"

#include <algorithm>
#include <cmath>

namespace unmix {

bool LooksSaturated(const ElutionPeak& peak, const ElutionPeak& isotope,
                    const NoiseModel& noise) {
  // A weaker isotope's width is too noisy to compare with.
  constexpr double kMinOverFloor = 300;
  // Two widths of one shape differ a little even without noise, and more with
  // it.
  constexpr double kMinWidthRatio = 1.05;
  constexpr double kNoiseSigmas = 2;
  return isotope.height > kMinOverFloor * noise.floor &&
         isotope.height < peak.height &&
         peak.fwhm_seconds > (kMinWidthRatio + kNoiseSigmas * noise.relative) *
                                 isotope.fwhm_seconds;
}

Coelution CompareElution(const ElutionPeak& a, const ElutionPeak& b,
                         const EicSeries& series) {
  // So far apart, one Gaussian explains only half of another.
  constexpr double kMaxApartWidths = 0.5;
  // Scans lower down on both peaks show mostly the error of the baseline.
  constexpr double kHeightOverFoot = 10;
  const ElutionPeak& strong = a.height > b.height ? a : b;
  const ElutionPeak& weak = a.height > b.height ? b : a;
  const double widths =
      std::abs(a.apex_seconds - b.apex_seconds) / strong.fwhm_seconds;
  if (widths > kMaxApartWidths) return Coelution::kUnlike;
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
    if (s < strong.height / kHeightOverFoot &&
        w < weak.height / kHeightOverFoot)
      continue;
    ss += s * s;
    sw += s * w;
    ww += w * w;
    variance += series.noise.Variance(w + weak.baseline);
  }
  if (ss == 0 || ww == 0) return Coelution::kUnlike;
  // What is left of the weak peak after fitting the strong one's shape to it.
  const double misfit = ww - sw * sw / ss;
  // Shares of the weak peak's sum of squares. They are what Gaussians leave
  // that lie 0.04 and 0.14 widths apart.
  constexpr double kSameMisfitShare = 0.004;
  constexpr double kAlikeMisfitShare = 0.05;
  // Noise alone leaves the weak peak's variance, and up to as much again from
  // the strong one.
  constexpr double kSameVariances = 2.5;
  constexpr double kAlikeVariances = 4;
  // A noisy peak fits almost any shape, so its apex must agree too.
  constexpr double kSameApexWidths = 0.12;
  if (widths < kSameApexWidths &&
      misfit <= kSameMisfitShare * ww + kSameVariances * variance)
    return Coelution::kSame;
  // A saturated detector widens a peak, and a multimer's is narrower, a
  // trimer's by 1.7 times. The centre stays, so it must then agree closely.
  constexpr double kMaxWidthRatio = 1.9;
  constexpr double kCentredWidths = 0.07;
  const double ratio = a.fwhm_seconds / b.fwhm_seconds;
  const bool is_centred =
      widths < kCentredWidths && std::max(ratio, 1 / ratio) < kMaxWidthRatio;
  return is_centred ||
                 misfit <= kAlikeMisfitShare * ww + kAlikeVariances * variance
             ? Coelution::kAlike
             : Coelution::kUnlike;
}

}  // namespace unmix
