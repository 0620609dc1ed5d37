#include "core/peaks/mass_grid.h"

#include <algorithm>
#include <cstddef>
#include <functional>
#include <iterator>
#include <numeric>
#include <utility>
#include <vector>

#include "core/stats/quantile.h"

namespace unmix {
namespace {

MassVerdict Judge(const GridMass& mass, const EicSeries& series) {
  // Noise crowds just above the floor.
  constexpr double kMinTopOverFloor = 2;
  // A mass has a background only if nearly all scans show it.
  constexpr int kMinTenthsPresent = 9;
  // Low, since peaks may fill most of the run.
  constexpr double kBackgroundQuantile = 0.1;
  // What a background's drift and its noise do not reach together.
  constexpr double kMinOverBackground = 1.5;
  constexpr double kMinRiseSigmas = 4;
  // The highest mean of three scans in a row that all have it.
  double top = 0;
  std::vector<double> present;
  for (const int index : mass.eics) {
    const std::vector<Centroid>& points = series.eics[index].points;
    for (size_t i = 0; i < points.size(); ++i) {
      if (points[i].intensity == 0) continue;
      present.push_back(points[i].intensity);
      if (i >= 2 && points[i - 1].intensity > 0 && points[i - 2].intensity > 0)
        top =
            std::max(top, (double{points[i].intensity} +
                           points[i - 1].intensity + points[i - 2].intensity) /
                              3);
    }
  }
  if (top == 0) return MassVerdict::kShort;
  if (top < kMinTopOverFloor * series.noise.floor) return MassVerdict::kWeak;
  if (10 * std::ssize(present) < kMinTenthsPresent * series.scans.size())
    return MassVerdict::kKept;
  const double background = Quantile(std::move(present), kBackgroundQuantile);
  return top < kMinOverBackground * background +
                     kMinRiseSigmas * series.noise.additive
             ? MassVerdict::kConstant
             : MassVerdict::kKept;
}

// The strongest EICs set the masses, so that weak ones between two do not join
// them.
std::vector<GridMass> JoinEics(const std::vector<Eic>& eics,
                               const MassTolerance& tolerance) {
  std::vector<int> order(eics.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, std::greater(),
                           [&](int i) { return eics[i].top; });
  std::vector<bool> taken(eics.size());
  std::vector<GridMass> masses;
  for (const int seed : order) {
    if (taken[seed]) continue;
    GridMass& mass = masses.emplace_back(GridMass{eics[seed].mz, {}});
    const double reach = tolerance.DaAt(mass.mz);
    for (auto i = static_cast<int>(
             std::ranges::lower_bound(eics, mass.mz - reach, {}, &Eic::mz) -
             eics.begin());
         i < std::ssize(eics) && eics[i].mz <= mass.mz + reach; ++i) {
      if (!taken[i]) mass.eics.push_back(i);
      taken[i] = true;
    }
  }
  std::ranges::sort(masses, {}, &GridMass::mz);
  return masses;
}

}  // namespace

std::vector<GridMass> MakeMassGrid(const Survey& survey) {
  const EicSeries& series = survey.picked.ms1;
  std::vector<GridMass> masses;
  if (survey.is_table()) {
    for (int i = 0; i < std::ssize(series.eics); ++i)
      masses.push_back({series.eics[i].mz, {i}});
  } else {
    masses = JoinEics(series.eics, series.tolerance);
  }
  for (GridMass& mass : masses) mass.verdict = Judge(mass, series);
  return masses;
}

arma::vec IntensitiesOf(const GridMass& mass, const Survey& survey) {
  arma::vec intensities(survey.picked.ms1.scans.size());
  for (const int index : mass.eics) {
    const Eic& eic = survey.picked.ms1.eics[index];
    for (int scan = eic.first_scan; scan < eic.end_scan(); ++scan) {
      const double intensity = eic.At(scan).intensity;
      intensities[scan] += survey.picked.ms1.noise.saturation.Clips(intensity)
                               ? arma::datum::nan
                               : intensity;
    }
    for (const int scan : survey.missing_scans[index])
      intensities[scan] = arma::datum::nan;
  }
  return intensities;
}

}  // namespace unmix
