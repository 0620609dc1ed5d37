#include "core/deconvolution/by_shape/shape_component.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <iterator>
#include <utility>

namespace unmix {
namespace {

double TotalOf(const ShapeComponent& component) {
  double total = 0;
  for (const auto& [eic, height] : component.heights) total += height;
  return total;
}

// By the cosine of the roots.
bool HaveOneSpectrum(const ShapeComponent& a, const ShapeComponent& b) {
  // Pieces of one peak differ by noise and saturation only. Less would join
  // related compounds.
  constexpr double kMinCosine = 0.95;
  double shared = 0;
  for (const auto& [eic, height] : a.heights) {
    if (const auto found = b.heights.find(eic); found != b.heights.end())
      shared += std::sqrt(height * found->second);
  }
  return shared > kMinCosine * std::sqrt(TotalOf(a) * TotalOf(b));
}

ShapeComponent SumOf(const ShapeComponent& a, const ShapeComponent& b,
                     const ScanSeries& scans) {
  ShapeComponent sum = {0, std::min(a.first_scan, b.first_scan), {}, {}};
  sum.signal_to_noise = std::max(a.signal_to_noise, b.signal_to_noise);
  sum.quality = std::max(a.quality, b.quality);
  const double of_a = TotalOf(a);
  const double of_b = TotalOf(b);
  for (int scan = sum.first_scan; scan < std::max(a.end_scan(), b.end_scan());
       ++scan)
    sum.levels.push_back(of_a * a.LevelAt(scan) + of_b * b.LevelAt(scan));
  const auto apex = std::ranges::max_element(sum.levels);
  const double top = *apex;
  sum.apex_seconds =
      scans.seconds[sum.first_scan + (apex - sum.levels.begin())];
  for (double& level : sum.levels) level /= top;
  for (const ShapeComponent* part : {&a, &b}) {
    for (const auto& [eic, height] : part->heights)
      sum.heights[eic] += height * top / (of_a + of_b);
  }
  return sum;
}

// In the run itself, since further pieces may fill what lies between these two.
bool HasValleyBetween(const ShapeComponent& a, const ShapeComponent& b,
                      const EicSeries& series) {
  // Of the lower apex. A shallower dip may be noise on a flat top.
  constexpr double kValleyShare = 0.85;
  const auto [from, to] = std::minmax(a.apex_seconds, b.apex_seconds);
  const auto [first, end] = series.scans.ScansBetween(from, to);
  // Each ion counts by its share of the spectrum.
  std::vector<double> signal(std::max(0, end - first));
  for (const auto& [eic, height] : a.heights) {
    for (int scan = first; scan < end; ++scan)
      signal[scan - first] += height * series.eics[eic].At(scan).intensity;
  }
  return !signal.empty() &&
         std::ranges::min(signal) <
             kValleyShare * std::min(signal.front(), signal.back());
}

}  // namespace

ShapeComponent ShapeComponent::Of(const ElutionProfile& profile,
                                  const ScanSeries& scans) {
  // Of the top. What is lower adds nothing to an area.
  constexpr double kLeastLevel = 1e-4;
  ShapeComponent component;
  component.apex_seconds =
      profile.ApexSeconds(scans.seconds.front(), scans.seconds.back());
  const double top = profile(component.apex_seconds);
  const auto [first, end] =
      scans.ScansBetween(profile.start_seconds(), profile.end_seconds());
  for (int scan = first; scan < end; ++scan) {
    const double level = profile(scans.seconds[scan]) / top;
    if (level >= kLeastLevel) {
      if (component.levels.empty()) component.first_scan = scan;
      component.levels.push_back(level);
    } else if (!component.levels.empty()) {
      break;
    }
  }
  return component;
}

std::vector<ShapeComponent> JoinPieces(std::vector<ShapeComponent> components,
                                       const EicSeries& series) {
  std::ranges::stable_sort(components, {}, &ShapeComponent::first_scan);
  std::vector<ShapeComponent> joined;
  // Those that later ones may still overlap.
  std::vector<ShapeComponent> open;
  for (ShapeComponent& next : components) {
    const int first_scan = next.first_scan;
    for (size_t i = 0; i < open.size();) {
      if (open[i].end_scan() <= first_scan) {
        joined.push_back(std::move(open[i]));
      } else if (HaveOneSpectrum(open[i], next) &&
                 !HasValleyBetween(open[i], next, series)) {
        next = SumOf(open[i], next, series.scans);
      } else {
        ++i;
        continue;
      }
      open.erase(open.begin() + static_cast<ptrdiff_t>(i));
    }
    open.push_back(std::move(next));
  }
  std::ranges::move(open, std::back_inserter(joined));
  std::ranges::stable_sort(joined, {}, &ShapeComponent::apex_seconds);
  return joined;
}

}  // namespace unmix
