#include "core/study/gap_filling.h"

#include <algorithm>
#include <cmath>
#include <iterator>

namespace unmix {
namespace {

// Of the top. Beyond lie 0.5% of a Gaussian, and otherwise only noise.
constexpr double kLeastLevel = 0.02;

// Where the EIC is empty beside the peak, a fitted background is a part of the
// peak or a guess at what lies under the floor.
bool ShowsBackground(const Block& block, const Channel& channel,
                     const ElutionProfile& shape, double seconds) {
  // A background near the floor is recorded in some of the scans only.
  constexpr int kScansPerCentroid = 4;
  int scans = 0;
  int centroids = 0;
  for (int scan = channel.first_scan; scan < channel.end_scan(); ++scan) {
    if (shape(block.seconds[scan] - seconds) >= kLeastLevel) continue;
    ++scans;
    centroids +=
        static_cast<int>(channel.intensities[scan - channel.first_scan] > 0);
  }
  return kScansPerCentroid * centroids >= scans;
}

}  // namespace

Measurement IntegrateEic(const Block& block, const Channel& channel,
                         const ChannelView& view, const ChannelFit& fit,
                         int component, const ElutionProfile& shape,
                         double seconds) {
  // One centroid may be a stray, and so may any in the feet.
  constexpr int kMinCentroids = 2;
  constexpr double kBodyLevel = 0.2;
  // Of the signal under the peak. A smaller part is the misfit of the rest.
  constexpr double kMinShare = 0.05;
  // How well a neighbour's flank or the background is known, as a share of it.
  constexpr double kOthersSigma = 0.1;
  const auto loading =
      std::ranges::find(fit.loadings, component, &Loading::component);
  const auto index =
      std::ranges::find(channel.candidates, component, &Candidate::component) -
      channel.candidates.begin();
  const NoiseModel& noise = block.noise;
  const bool shows_background = ShowsBackground(block, channel, shape, seconds);
  double area = 0;
  double shape_area = 0;
  double highest = 0;
  double recorded_shape_area = 0;
  double whole = 0;
  double beneath = 0;
  int centroids = 0;
  for (int t = 0; t < std::ssize(view.targets); ++t) {
    const int scan = channel.first_scan + t;
    const double level =
        shape(block.seconds[scan] + channel.delay_seconds - seconds);
    if (level < kLeastLevel) continue;
    const BandColumn& column = view.columns[index];
    const double own =
        loading != fit.loadings.end() && t >= column.first && t < column.end()
            ? loading->height * column.values[t - column.first]
            : 0;
    const double fitted_background =
        view.background.empty() ? 0 : view.background[t];
    const double others =
        std::max(0.0, view.fitted[t] - fitted_background - own);
    const double background = shows_background ? fitted_background : 0;
    // A target over the floor where nothing was recorded bridges a dropout.
    const double seen =
        channel.intensities[t] > 0 || view.targets[t] > noise.floor
            ? view.targets[t]
            : 0;
    const double share = others > noise.floor / 2 ? own / (own + others) : 1;
    const int before = std::max(scan - 1, 0);
    const int after =
        std::min(scan + 1, static_cast<int>(block.seconds.size()) - 1);
    const double step = (block.seconds[after] - block.seconds[before]) / 2;
    area += step * share * (seen - background);
    highest = std::max(highest, share * (seen - background));
    if (seen > 0) recorded_shape_area += step * level;
    whole += step * seen;
    shape_area += step * level;
    beneath += step * level * (background + others);
    centroids +=
        static_cast<int>(level > kBodyLevel && channel.intensities[t] > 0);
  }
  if (centroids < kMinCentroids || !(area > kMinShare * whole))
    return {Presence::kAbsent};
  // The flanks of a faint peak lie under the floor, and do not lower its top.
  const double height = std::min(highest, area / recorded_shape_area);
  beneath /= shape_area;
  return {Presence::kFilled, static_cast<float>(seconds),
          static_cast<float>(height), static_cast<float>(area),
          static_cast<float>(
              area / shape_area /
              std::hypot(noise.floor / 2,
                         std::hypot(noise.Sigma(beneath), channel.own_noise),
                         kOthersSigma * beneath))};
}

}  // namespace unmix
