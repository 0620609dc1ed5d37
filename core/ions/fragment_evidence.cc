#include "core/ions/fragment_evidence.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <vector>

#include "core/run/between_scans.h"

namespace unmix {

namespace {

// The height of `peak`'s EIC at any moment, as a share of its top.
double LevelAt(const EicSeries& ms1, const ElutionPeak& peak, double seconds) {
  const auto [after, share] = ScansAround(ms1.scans, seconds);
  const Eic& eic = ms1.eics[peak.eic];
  return std::max(0.0, std::lerp(eic.At(after - 1).intensity,
                                 eic.At(after).intensity, share) -
                           peak.baseline) /
         peak.height;
}

// An ion in the scans of a window while a parent elutes.
struct IonAlong {
  // At the parent's apex, if it had the parent's shape.
  double height = 0;
  bool has_its_shape = false;
};

IonAlong FollowAlong(const PickedAcquisition& acquisition, size_t window_index,
                     const ElutionPeak& parent, double mz) {
  // Fewer centroids have no shape to compare.
  constexpr int kMinPoints = 3;
  // That of two Gaussians a quarter of a width apart, which leaves room for
  // noise and for a neighbour's part in the fragment.
  constexpr double kMinCosine = 0.9;
  // The whole peak: a Gaussian is down to 0.2% there.
  constexpr double kReachWidths = 1.5;
  const ScanSeries& window = acquisition.ms2[window_index];
  const auto [first, end] = window.ScansBetween(
      parent.apex_seconds - kReachWidths * parent.fwhm_seconds,
      parent.apex_seconds + kReachWidths * parent.fwhm_seconds);
  int points = 0;
  double cross = 0;
  double levels = 0;
  double intensities = 0;
  for (int scan = first; scan < end; ++scan) {
    const double level = LevelAt(acquisition.ms1, parent, window.seconds[scan]);
    const double intensity =
        acquisition.ms2_noise[window_index].saturation.Undo(IntensityNear(
            window.spectra[scan], mz, acquisition.ms2_tolerance_ppm));
    points += static_cast<int>(intensity > 0);
    cross += level * intensity;
    levels += level * level;
    intensities += intensity * intensity;
  }
  if (points < kMinPoints || cross == 0) return {};
  return {cross / levels, cross > kMinCosine * std::sqrt(levels * intensities)};
}

FragmentEvidence EvidenceOfDependentScans(const PickedAcquisition& acquisition,
                                          const ElutionPeak& parent,
                                          double mz) {
  // Of the base peak. In a single scan, a weaker fragment may be noise or an
  // interference.
  constexpr double kMinShare = 0.02;
  const auto elutes = [&](double seconds) {
    return std::abs(seconds - parent.apex_seconds) <= parent.fwhm_seconds;
  };
  FragmentEvidence evidence = FragmentEvidence::kNone;
  for (const DependentScan* scan :
       acquisition.DependentScansOf({&parent.mz, 1}, elutes)) {
    const Centroids centroids = scan->centroids;
    if (centroids.empty()) continue;
    if (IntensityNear(centroids, mz, acquisition.ms2_tolerance_ppm) >
        kMinShare *
            std::ranges::max(centroids, {}, &Centroid::intensity).intensity)
      return FragmentEvidence::kMade;
    evidence = FragmentEvidence::kNotMade;
  }
  return evidence;
}

}  // namespace

FragmentEvidence EvidenceOfFragment(const PickedAcquisition& acquisition,
                                    const ElutionPeak& parent,
                                    const ElutionPeak& child) {
  // A quadrupole's edges are not sharp, and pass ions from so far outside.
  constexpr double kEdgeDa = 1;
  // Over what could have survived. Both heights are uncertain.
  constexpr double kMinGain = 1.5;
  const std::vector<size_t> windows = acquisition.WindowsIsolating(parent);
  if (windows.empty())
    return EvidenceOfDependentScans(acquisition, parent, child.mz);
  FragmentEvidence evidence = FragmentEvidence::kNotMade;
  for (const size_t window_index : windows) {
    const ScanSeries& window = acquisition.ms2[window_index];
    const IonAlong made =
        FollowAlong(acquisition, window_index, parent, child.mz);
    if (made.height == 0) continue;
    evidence = FragmentEvidence::kNone;
    // A neighbour's fragment may hide it.
    if (!made.has_its_shape) continue;
    bool is_isolated = false;
    for (size_t phase = 0; phase < window.windows.size(); ++phase) {
      if (window.WindowAt(parent.apex_seconds, phase).Margin(child.mz) >
          -kEdgeDa)
        is_isolated = true;
    }
    if (!is_isolated) return FragmentEvidence::kMade;
    // An ion that was isolated too may just have survived, unless there is more
    // of it than before.
    const double survival =
        FollowAlong(acquisition, window_index, parent, parent.mz).height /
        parent.height;
    if (made.height > kMinGain *
                          std::max(survival, acquisition.fragment_yield) *
                          child.height)
      return FragmentEvidence::kMade;
  }
  return evidence;
}

}  // namespace unmix
