#include "core/ions/in_source.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <functional>
#include <iterator>
#include <numeric>
#include <utility>
#include <vector>

#include "core/ions/coelution.h"

namespace unmix {
namespace {

// The height of `peak`'s EIC at any moment, as a share of its top.
double LevelAt(const EicSeries& ms1, const ElutionPeak& peak, double seconds) {
  const std::vector<double>& times = ms1.scans.seconds;
  const int after = std::clamp(ms1.scans.ScansBetween(seconds, seconds).first,
                               1, ms1.scans.size() - 1);
  const double span = times[after] - times[after - 1];
  const double share =
      span > 0 ? std::clamp((seconds - times[after - 1]) / span, 0.0, 1.0) : 0;
  const Eic& eic = ms1.eics[peak.eic];
  return std::max(0.0, std::lerp(eic.At(after - 1).intensity,
                                 eic.At(after).intensity, share) -
                           peak.baseline) /
         peak.height;
}

// The height of the ion `mz` in `window` if it elutes as `parent` does, or 0.
double HeightAlong(const PickedAcquisition& acquisition,
                   const ScanSeries& window, const ElutionPeak& parent,
                   double mz) {
  // Fewer centroids have no shape to compare.
  constexpr int kMinPoints = 3;
  // That of two Gaussians a fifth of a width apart, which leaves room for
  // noise.
  constexpr double kMinCosine = 0.95;
  // The whole peak: a Gaussian is down to 0.2% there.
  constexpr double kReachWidths = 1.5;
  const auto [first, end] = window.ScansBetween(
      parent.apex_seconds - kReachWidths * parent.fwhm_seconds,
      parent.apex_seconds + kReachWidths * parent.fwhm_seconds);
  if (first == end || IntensityNear(window.spectra[(first + end) / 2], mz,
                                    acquisition.ms2_tolerance_ppm) == 0)
    return 0;
  int points = 0;
  double cross = 0;
  double levels = 0;
  double intensities = 0;
  for (int scan = first; scan < end; ++scan) {
    const double level = LevelAt(acquisition.ms1, parent, window.seconds[scan]);
    const double intensity =
        IntensityNear(window.spectra[scan], mz, acquisition.ms2_tolerance_ppm);
    points += static_cast<int>(intensity > 0);
    cross += level * intensity;
    levels += level * level;
    intensities += intensity * intensity;
  }
  return points >= kMinPoints &&
                 cross > kMinCosine * std::sqrt(levels * intensities)
             ? cross / levels
             : 0;
}

bool GivesInDependentScan(const PickedAcquisition& acquisition,
                          const ElutionPeak& parent, double mz) {
  // Of the base peak. In a single scan, a weaker fragment may be noise or an
  // interference.
  constexpr double kMinShare = 0.05;
  const auto elutes = [&](double seconds) {
    return std::abs(seconds - parent.apex_seconds) <= parent.fwhm_seconds;
  };
  for (const DependentScan* scan :
       acquisition.DependentScansOf({&parent.mz, 1}, elutes)) {
    const Centroids centroids = scan->centroids;
    if (!centroids.empty() &&
        IntensityNear(centroids, mz, acquisition.ms2_tolerance_ppm) >
            kMinShare *
                std::ranges::max(centroids, {}, &Centroid::intensity).intensity)
      return true;
  }
  return false;
}

// Whether collisions make `child` of `parent`.
bool Gives(const PickedAcquisition& acquisition, const ElutionPeak& parent,
           const ElutionPeak& child) {
  // Of the taller MS1 peak. What breaks in the source breaks readily in the
  // cell.
  constexpr double kMinYield = 0.02;
  // A quadrupole's edges are not sharp, and pass ions from so far outside.
  constexpr double kEdgeDa = 1;
  // Over what could have survived. Both heights are uncertain.
  constexpr double kMinGain = 1.5;
  for (const size_t window_index : acquisition.WindowsIsolating(parent)) {
    const ScanSeries& window = acquisition.ms2[window_index];
    const double made = HeightAlong(acquisition, window, parent, child.mz);
    if (made < kMinYield * std::max(parent.height, child.height)) continue;
    bool is_isolated = false;
    for (size_t phase = 0; phase < window.windows.size(); ++phase) {
      if (window.WindowAt(parent.apex_seconds, phase).Margin(child.mz) >
          -kEdgeDa)
        is_isolated = true;
    }
    if (!is_isolated) return true;
    // An ion that was isolated too may just have survived, unless there is more
    // of it than before.
    const double survival =
        HeightAlong(acquisition, window, parent, parent.mz) / parent.height;
    if (made > kMinGain *
                   std::max({1.0, survival, acquisition.fragment_yield}) *
                   child.height)
      return true;
  }
  return GivesInDependentScan(acquisition, parent, child.mz);
}

// Whether the heavier is a cluster ion of the lighter, and not its parent.
bool IsClusterOf(const IonGroup& heavy, const IonGroup& light) {
  // How many times taller the lighter must be. Adducts attest a molecule: if
  // only the lighter has some, being taller will do, and if the heavier has
  // any, it takes far more.
  constexpr double kRatioOverLoneIon = 5;
  constexpr double kRatioOverAdducts = 20;
  const double ratio = light.main_peak().height / heavy.main_peak().height;
  return heavy.adduct == nullptr
             ? ratio > (light.adduct == nullptr ? kRatioOverLoneIon : 1)
             : ratio > kRatioOverAdducts;
}

bool AreOneCompound(const PickedAcquisition& acquisition, const IonGroup& heavy,
                    const IonGroup& light) {
  // CH2. Hardly anything lighter is lost, and isotopes lie nearer.
  constexpr double kLeastLossDa = 14;
  // Low, so that it bars only a loss whose exact mass is no likely formula's.
  constexpr double kLeastLossOdds = 0.1;
  const ElutionPeak& parent = heavy.main_peak();
  const ElutionPeak& child = light.main_peak();
  if (parent.mz - child.mz < kLeastLossDa ||
      light.species.front().charge != 1 ||
      CompareElution(heavy.strongest_peak(), light.strongest_peak(),
                     acquisition.ms1) != Coelution::kSame)
    return false;
  const MassPrior& prior = acquisition.mass_prior;
  return (IsClusterOf(heavy, light) ||
          prior.OfLoss(parent.mz, prior.Judge(child.mz, 0)) > kLeastLossOdds) &&
         Gives(acquisition, parent, child);
}

}  // namespace

void JoinInSourceFragments(const PickedAcquisition& acquisition,
                           std::vector<IonGroup>& groups) {
  std::vector<double> apexes;
  apexes.reserve(groups.size());
  for (const IonGroup& group : groups)
    apexes.push_back(group.main_peak().apex_seconds);
  std::vector<size_t> order(groups.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, std::greater(), [&](size_t i) {
    return groups[i].main_peak().height;
  });
  // The stronger takes in the weaker, so that co-elution is never passed along
  // a chain of noisy peaks.
  std::vector<bool> done(groups.size());
  for (const size_t i : order) {
    done[i] = true;
    if (groups[i].species.empty()) continue;
    const double reach = groups[i].main_peak().fwhm_seconds / 2;
    for (size_t j = std::ranges::lower_bound(apexes, apexes[i] - reach) -
                    apexes.begin();
         j < groups.size() && apexes[j] <= apexes[i] + reach; ++j) {
      if (done[j] || groups[j].species.empty()) continue;
      IonGroup& kept = groups[i];
      IonGroup& merged = groups[j];
      const bool weaker_is_heavier =
          merged.main_peak().mz > kept.main_peak().mz;
      if (!(weaker_is_heavier ? AreOneCompound(acquisition, merged, kept)
                              : AreOneCompound(acquisition, kept, merged)))
        continue;
      if (weaker_is_heavier && !IsClusterOf(merged, kept))
        std::swap(kept, merged);
      std::ranges::move(std::exchange(merged.species, {}),
                        std::back_inserter(kept.species));
    }
  }
  std::erase_if(groups,
                [](const IonGroup& group) { return group.species.empty(); });
  std::ranges::stable_sort(groups, {}, [](const IonGroup& group) {
    return group.main_peak().apex_seconds;
  });
}

}  // namespace unmix
