#include "core/deconvolution/by_shape/mass_channel.h"

#include <algorithm>
#include <cmath>
#include <vector>

#include "core/peaks/eics/noise_estimate.h"
#include "core/stats/quantile.h"

namespace unmix {
namespace {

// From third differences, which a peak hardly has. Each says what variance it
// would need beyond the model's if it were the median one.
double OwnNoiseOf(const std::vector<float>& levels, const NoiseModel& noise) {
  // A median of fewer is not trusted.
  constexpr size_t kMinDifferences = 12;
  // The sum of the squares of their coefficients.
  constexpr double kSquares = 20;
  std::vector<double> excesses;
  for (size_t i = 3; i < levels.size(); ++i) {
    const auto [low, high] =
        std::minmax({levels[i - 3], levels[i - 2], levels[i - 1], levels[i]});
    if (low < 0) continue;
    const double sigma = kMadToSigma * (levels[i] - 3.0 * levels[i - 1] +
                                        3.0 * levels[i - 2] - levels[i - 3]);
    excesses.push_back(sigma * sigma / kSquares - noise.Variance(high));
  }
  return excesses.size() < kMinDifferences
             ? 0
             : std::sqrt(std::max(0.0, Median(std::move(excesses))));
}

}  // namespace

std::vector<float> LevelsOf(const Survey& survey, const GridMass& mass,
                            int first, int end) {
  const EicSeries& series = survey.picked.ms1;
  std::vector<float> levels(end - first);
  double top = 0;
  for (const int index : mass.eics) {
    const Eic& eic = series.eics[index];
    top = std::max(top, eic.top);
    for (int scan = std::max(first, eic.first_scan);
         scan < std::min(end, eic.end_scan()); ++scan)
      levels[scan - first] += eic.points[scan - eic.first_scan].intensity;
  }
  if (std::ranges::max(levels) == 0) return {};
  // Weak centroids are in no EIC.
  for (int scan = first; scan < end; ++scan) {
    if (levels[scan - first] == 0)
      levels[scan - first] = TallestNear(series.scans.spectra[scan], mass.mz,
                                         series.tolerance.DaAt(mass.mz))
                                 .intensity;
  }
  for (const int scan : survey.missing_scans[mass.eics.front()]) {
    if (scan >= first && scan < end) levels[scan - first] = UnknownBeside(top);
  }
  return levels;
}

void DescribeMassBlock(const EicSeries& series, Block& block) {
  // The ions of one compound are made in one source from one vapour, and on the
  // steadiest instruments they agree in shape to within this.
  constexpr double kLeastMisfit = 0.005;
  // What strong signals scatter beyond the least comes from a scan that is too
  // slow for the peak, or a subtracted background, and bends whole peaks. With
  // a larger misfit than this, no ion could be told from a neighbour's.
  constexpr double kMostMisfit = 0.1;
  // A quadrupole's isotopes keep their ratio about so well beside neighbours.
  // With more room, steep flanks would lift a clipped top far above them.
  constexpr double kIsotopeRatioSigma = 0.07;
  block.noise_scales.assign(block.seconds.size(), 1);
  block.rebuilt_share = kIsotopeRatioSigma;
  block.is_skewed = series.skew.seconds_per_da != 0;
  block.misfit_share =
      std::clamp(kLeastMisfit + block.noise.relative - kLeastScatterOfSignal,
                 kLeastMisfit, kMostMisfit);
}

void DescribeMassChannel(const EicSeries& series, double mz, const Block& block,
                         Channel& channel) {
  std::vector<float>& levels = channel.intensities;
  if (levels.empty()) return;
  const double top =
      std::max<double>(std::ranges::max(levels), block.noise.floor);
  for (int i = 0; series.scanned.selected_ions() && i < std::ssize(levels);
       ++i) {
    if (!series.scanned.Has(mz, block.seconds[channel.first_scan + i]))
      levels[i] = UnknownBeside(top);
  }
  channel.delay_seconds = series.skew.DelayAt(mz);
  channel.own_noise = OwnNoiseOf(levels, block.noise);
}

}  // namespace unmix
