#include "core/deconvolution/profiles.h"

#include <algorithm>
#include <array>

namespace unmix {
namespace {

ElutionProfile::Lean LeanOf(const ElutionPeak& peak, const EicSeries& series) {
  // Of the area after the apex. Most peaks tail, so a near tie counts as that.
  constexpr double kMinFront = 1.25;
  double before = 0;
  double after = 0;
  for (int scan = peak.first_scan; scan < peak.end_scan; ++scan)
    (series.scans.seconds[scan] < peak.apex_seconds ? before : after) +=
        series.eics[peak.eic].At(scan).intensity - peak.baseline;
  return before > kMinFront * after ? ElutionProfile::Lean::kFronting
                                    : ElutionProfile::Lean::kTailing;
}

}  // namespace

ElutionProfile FitProfile(const ElutionPeak& peak, const EicSeries& series) {
  // Of the height. At a higher valley, much of the signal is a neighbour's.
  constexpr double kMaxValley = 0.25;
  // A hidden flank starts as that of a Gaussian. It is held at these distances
  // from the apex, down to 1% of the top, and loosely enough to join the flank
  // that is seen.
  constexpr std::array kFlankWidths = {0.25, 0.5, 0.75, 1.0, 1.25};
  constexpr double kFlankSigmaShare = 0.1;
  // From a Gaussian of the right width, this is ample. The fit stops when it
  // has settled.
  constexpr int kSteps = 10;
  const Eic& eic = series.eics[peak.eic];
  const auto meets_neighbour = [&](int scan) {
    return eic.At(scan).intensity - peak.baseline > kMaxValley * peak.height;
  };
  const bool hidden_before = meets_neighbour(peak.first_scan - 1);
  const bool hidden_after = meets_neighbour(peak.end_scan);
  ElutionProfile profile(peak.apex_seconds, peak.fwhm_seconds,
                         hidden_before || hidden_after
                             ? ElutionProfile::Lean::kTailing
                             : LeanOf(peak, series));
  std::vector<ProfileSample> samples;
  for (const double widths : kFlankWidths) {
    for (const int side : {-1, 1}) {
      if (!(side < 0 ? hidden_before : hidden_after)) continue;
      const double seconds =
          peak.apex_seconds + side * widths * peak.fwhm_seconds;
      const double sigma = kFlankSigmaShare * profile(seconds);
      samples.push_back({seconds, profile(seconds), 1 / (sigma * sigma)});
    }
  }
  for (int scan = peak.first_scan; scan < peak.end_scan; ++scan) {
    if (series.scans.seconds[scan] < peak.apex_seconds ? hidden_before
                                                       : hidden_after)
      continue;
    const double intensity = eic.At(scan).intensity;
    // A top that could not be rebuilt says nothing of the shape.
    if (intensity == series.noise.saturation.clip_level()) continue;
    // An empty scan may be a dropout, and gets the noise of half the height.
    samples.push_back(
        {series.scans.seconds[scan], (intensity - peak.baseline) / peak.height,
         peak.height * peak.height /
             series.noise.Variance(intensity > 0 ? intensity
                                                 : peak.height / 2)});
  }
  profile.Fit(samples, kSteps);
  return profile;
}

ElutionProfile ShapeOf(const UnmixedCompound& compound) {
  // The points are of a smooth profile, so the shape is to copy them: to within
  // a share of their level and one of the top, and with steps to spare.
  constexpr double kRelativeSigma = 0.01;
  constexpr double kLeastSigma = 0.0005;
  constexpr int kSteps = 20;
  // Whatever the width is said to be, the spline must be able to hold them.
  constexpr double kLeastWidthSeconds = 1e-3;
  const std::vector<ProfilePoint>& points = compound.profile;
  std::vector<ProfileSample> samples;
  for (const auto& [seconds, level] : points) {
    const double sigma = kRelativeSigma * level + kLeastSigma;
    samples.push_back(
        {seconds - compound.apex_seconds, level, 1 / (sigma * sigma)});
  }
  const bool fronts =
      !samples.empty() && samples.front().seconds + samples.back().seconds < 0;
  ElutionProfile shape(0, std::max(compound.width_seconds, kLeastWidthSeconds),
                       fronts ? ElutionProfile::Lean::kFronting
                              : ElutionProfile::Lean::kTailing);
  // Fewer points leave the width open.
  if (samples.size() > 2) shape.Fit(samples, kSteps);
  shape.Scale(1 / shape(0));
  return shape;
}

std::vector<ProfilePoint> SampleProfile(const ElutionProfile& profile,
                                        double top, const ScanSeries& scans) {
  // They bound the size of a result. Less would not show in a plot, and nor
  // would more points.
  constexpr double kLeastLevel = 0.005;
  constexpr int kMaxPoints = 400;
  const auto [first, end] =
      scans.ScansBetween(profile.start_seconds(), profile.end_seconds());
  std::vector<ProfilePoint> points;
  for (int scan = first; scan < end; scan += 1 + (end - first) / kMaxPoints) {
    if (const double level = profile(scans.seconds[scan]) / top;
        level >= kLeastLevel)
      points.push_back({scans.seconds[scan], level});
  }
  return points;
}

}  // namespace unmix
