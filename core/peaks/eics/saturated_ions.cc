#include "core/peaks/eics/saturated_ions.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <functional>
#include <iterator>
#include <utility>

#include "core/stats/quantile.h"

namespace unmix {

namespace {

// A weaker isotope is noisy, and some analysers under-report it.
constexpr double kMinIsotopeOverFloor = 10;
// Higher charges spread an ion over so many peaks that none saturates alone.
constexpr int kMaxSaturatingCharge = 3;

// What was recorded of an ion and of its isotope in one scan.
struct IsotopePair {
  double ion = 0;
  double isotope = 0;
};

// Through the tallest peak of `eic`.
std::vector<IsotopePair> PairsOf(const Eic& eic, const ScanSeries& scans,
                                 const MassTolerance& tolerance, double floor) {
  // Of the top. Lower down, baselines and other compounds bend the ratio.
  constexpr double kMinShare = 0.03;
  // To each side. It bounds the work on a background ion.
  constexpr int kMaxScans = 60;
  const int apex = eic.first_scan +
                   static_cast<int>(std::ranges::max_element(
                                        eic.points, {}, &Centroid::intensity) -
                                    eic.points.begin());
  const auto isotope_at = [&](int scan, int charge) -> double {
    const double mz = eic.mz + kCarbon13Shift / charge;
    return mz - eic.mz > 2 * tolerance.DaAt(mz)
               ? TallestNear(scans.spectra[scan], mz, tolerance.DaAt(mz))
                     .intensity
               : 0;
  };
  int charge = 1;
  for (int other = 2; other <= kMaxSaturatingCharge; ++other) {
    if (isotope_at(apex, other) > isotope_at(apex, charge)) charge = other;
  }
  std::vector<IsotopePair> pairs;
  for (const int step : {-1, 1}) {
    for (int scan = step < 0 ? apex : apex + 1;
         std::abs(scan - apex) <= kMaxScans &&
         eic.At(scan).intensity > kMinShare * eic.top;
         scan += step) {
      if (const double isotope = isotope_at(scan, charge);
          isotope > kMinIsotopeOverFloor * floor)
        pairs.push_back({eic.At(scan).intensity, isotope});
    }
  }
  return pairs;
}

// How badly the curve predicts each ion from its isotope, with one ratio for
// each peak. It is about a chi-square, in which outliers count for little.
double MisfitOf(const Saturation& saturation,
                std::span<const std::vector<IsotopePair>> peaks) {
  // The scatter of the ratio of two strong ions, as a share of it.
  constexpr double kRatioSigma = 0.1;
  double misfit = 0;
  for (const std::vector<IsotopePair>& pairs : peaks) {
    std::vector<double> ratios;
    for (const auto& [ion, isotope] : pairs) {
      if (!saturation.Clips(saturation.Undo(std::max(ion, isotope))))
        ratios.push_back(saturation.Undo(ion) / saturation.Undo(isotope));
    }
    const double ratio = ratios.empty() ? pairs[0].ion / pairs[0].isotope
                                        : Median(std::move(ratios));
    for (const auto& [ion, isotope] : pairs) {
      const double sigmas =
          std::log(ion /
                   saturation.Recorded(ratio * saturation.Undo(isotope))) /
          kRatioSigma;
      misfit += 2 * std::log1p(sigmas * sigmas / 2);
    }
  }
  return misfit;
}

// Whether more than one EIC stays at nearly the highest intensity, or one at
// the very same.
bool HaveFlatTops(std::span<const Eic* const> tallest) {
  // Of the highest intensity. A ceiling is not quite level.
  constexpr double kNearTop = 0.97;
  // A Gaussian stays so high for a fifth of its width at half height, and a
  // sharp top not for three scans.
  constexpr double kMinFlatShare = 0.35;
  constexpr int kMinScans = 3;
  // No signal that has noise repeats itself so exactly, so often.
  constexpr double kSameShare = 0.9999;
  constexpr int kMinSameScans = 5;
  const double top = tallest.front()->top;
  const auto scans_over = [&](const Eic* eic, double share) {
    return static_cast<double>(std::ranges::count_if(
        eic->points,
        [&](const Centroid& point) { return point.intensity >= share * top; }));
  };
  return (scans_over(tallest.front(), kSameShare) >= kMinSameScans &&
          scans_over(tallest.front(), kSameShare) <
              scans_over(tallest.front(), 0)) ||
         std::ranges::count_if(tallest, [&](const Eic* eic) {
           return scans_over(eic, kNearTop) >=
                  std::max<double>(kMinScans,
                                   kMinFlatShare * scans_over(eic, 0.5));
         }) > 1;
}

// Rebuilds the clipped scans [first, end) of an EIC from `isotope`.
void RebuildFrom(const Eic& isotope, int first, int end, double clip_level,
                 double floor, Eic& eic) {
  // To each side. Farther down, the isotope is noisy or another compound's.
  constexpr int kFlankScans = 5;
  constexpr size_t kMinFlankScans = 2;
  std::vector<double> ratios;
  for (int scan = first - kFlankScans; scan < end + kFlankScans; ++scan) {
    const double own = eic.At(scan).intensity;
    const double other = isotope.At(scan).intensity;
    if (own > 0 && std::max(own, other) < clip_level &&
        other > kMinIsotopeOverFloor * floor)
      ratios.push_back(own / other);
  }
  if (ratios.size() < kMinFlankScans) return;
  const double ratio = Median(std::move(ratios));
  for (int scan = first; scan < end; ++scan)
    eic.points[scan - eic.first_scan].intensity = static_cast<float>(
        std::max(clip_level, ratio * isotope.At(scan).intensity));
}

// The tallest EIC at `scan` that lies one neutron above `eic`, or null.
const Eic* IsotopeEicOf(const Eic& eic, int scan, std::span<const Eic> eics,
                        const MassTolerance& tolerance) {
  const Eic* tallest = nullptr;
  double highest = 0;
  for (int charge = 1; charge <= kMaxSaturatingCharge; ++charge) {
    const double mz = eic.mz + kCarbon13Shift / charge;
    const double reach = tolerance.DaAt(mz);
    for (auto at = std::ranges::lower_bound(eics, mz - reach, {}, &Eic::mz);
         mz - eic.mz > 2 * reach && at != eics.end() && at->mz <= mz + reach;
         ++at) {
      if (at->At(scan).intensity <= highest) continue;
      highest = at->At(scan).intensity;
      tallest = &*at;
    }
  }
  return tallest;
}

// Gives each run of saturated points the mean m/z of the points beside it.
void TakeMassOfFlanks(const Saturation& saturation, Eic& eic) {
  // To each side. They are strong, so few will do.
  constexpr int kFlankScans = 3;
  const auto is_saturated = [&](int scan) {
    return saturation.Affects(eic.At(scan).intensity);
  };
  for (int first = eic.first_scan; first < eic.end_scan(); ++first) {
    int end = first;
    while (is_saturated(end)) ++end;
    if (end == first) continue;
    double sum = 0;
    double total = 0;
    for (int scan = first - kFlankScans; scan < end + kFlankScans; ++scan) {
      if (is_saturated(scan)) continue;
      sum += eic.At(scan).intensity * eic.At(scan).mz;
      total += eic.At(scan).intensity;
    }
    for (; total > 0 && first < end; ++first)
      eic.points[first - eic.first_scan].mz = static_cast<float>(sum / total);
    first = end;
  }
}

}  // namespace

Saturation EstimateSaturation(const ScanSeries& scans,
                              std::span<const Eic> eics,
                              const MassTolerance& tolerance, double floor,
                              std::optional<double> ceiling) {
  // The EICs that are looked at. Saturation that spares the next is slight.
  constexpr size_t kTallest = 24;
  // Fewer scans show no trend in a ratio.
  constexpr size_t kMinPairs = 4;
  // The curves that are tried, from a slow bend to a clip.
  constexpr std::array kSharpnesses = {0.7, 1.0, 1.4, 2.0, 2.5, 3.0, 5.0, 50.0};
  constexpr std::array kCeilingsOverTop = {1.0, 1.03, 1.1, 1.2, 1.4, 1.7, 2.2};
  // What a curve must gain: a chi-square, and a share of the misfit, since
  // interferences bend a few ratios in any run.
  constexpr double kMinGain = 20;
  constexpr double kMinGainShare = 0.25;
  if (eics.empty() || ceiling == 0) return {};
  std::vector<const Eic*> tallest;
  for (const Eic& eic : eics) tallest.push_back(&eic);
  std::ranges::stable_sort(tallest, std::greater(), &Eic::top);
  tallest.resize(std::min(kTallest, tallest.size()));
  const double top = tallest.front()->top;
  std::vector<std::vector<IsotopePair>> peaks;
  for (const Eic* eic : tallest) {
    if (auto pairs = PairsOf(*eic, scans, tolerance, floor);
        pairs.size() >= kMinPairs)
      peaks.push_back(std::move(pairs));
  }
  if (!ceiling && HaveFlatTops(tallest)) ceiling = top;
  Saturation best =
      ceiling ? Saturation(*ceiling, kSharpnesses.back()) : Saturation();
  double least = MisfitOf(best, peaks);
  least -= ceiling ? kMinGain : std::max(kMinGain, kMinGainShare * least);
  for (const double sharpness : kSharpnesses) {
    for (const double over_top : kCeilingsOverTop) {
      const Saturation tried(ceiling.value_or(over_top * top), sharpness);
      if (const double misfit = MisfitOf(tried, peaks); misfit < least) {
        least = misfit;
        best = tried;
      }
      if (ceiling) break;
    }
  }
  return best;
}

void UndoSaturation(const Saturation& saturation,
                    const MassTolerance& tolerance, double floor,
                    std::vector<Eic>& eics) {
  if (saturation.linear()) return;
  // The heaviest first, so that an isotope is whole before it is leant on.
  for (auto eic = eics.rbegin(); eic != eics.rend(); ++eic) {
    for (Centroid& point : eic->points)
      point.intensity = static_cast<float>(saturation.Undo(point.intensity));
    eic->top = saturation.Undo(eic->top);
    if (!saturation.Affects(eic->top)) continue;
    for (int first = eic->first_scan; first < eic->end_scan(); ++first) {
      int end = first;
      while (saturation.Clips(eic->At(end).intensity)) ++end;
      if (end == first) continue;
      if (const Eic* isotope =
              IsotopeEicOf(*eic, (first + end) / 2, eics, tolerance))
        RebuildFrom(*isotope, first, end, saturation.clip_level(), floor, *eic);
      first = end;
    }
    eic->top =
        std::ranges::max(eic->points, {}, &Centroid::intensity).intensity;
    TakeMassOfFlanks(saturation, *eic);
  }
}

}  // namespace unmix
