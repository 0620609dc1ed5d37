#include "core/deconvolution/fit/background.h"

#include <algorithm>
#include <cstddef>
#include <span>
#include <utility>

#include "core/deconvolution/fit/blocks.h"
#include "core/stats/quantile.h"

namespace unmix {
namespace {

double SteadyLevel(std::span<const float> recorded,
                   std::span<const double> model, double floor) {
  // Of the quiet scans, where the model is well under the floor, so many must
  // have a centroid. Fewer may be noise alone.
  constexpr int kMinHits = 3;
  constexpr double kMinHitShare = 0.15;
  // In floors, the level that noise of about a third of the floor lifts over it
  // in a given share of the scans, as a straight line. It reaches the floor at
  // half of them.
  constexpr double kLevelAtNoHits = 0.55;
  constexpr double kLevelPerHitShare = 0.9;
  int quiet = 0;
  int hits = 0;
  size_t centroids = 0;
  for (size_t t = 0; t < recorded.size(); ++t) {
    centroids += static_cast<size_t>(recorded[t] > 0);
    if (model[t] > floor / 2 || recorded[t] < 0) continue;
    ++quiet;
    hits += static_cast<int>(recorded[t] > 0);
  }
  double level = 0;
  if (hits >= kMinHits && hits > kMinHitShare * quiet)
    level = floor *
            std::min(1.0, kLevelAtNoHits + kLevelPerHitShare * hits / quiet);
  if (2 * centroids <= recorded.size() || 2 * hits < quiet) return level;
  std::vector<double> left;
  for (size_t t = 0; t < recorded.size(); ++t) {
    if (recorded[t] >= 0) left.push_back(recorded[t] - model[t]);
  }
  return std::max(level, Median(std::move(left)));
}

}  // namespace

BaselineCurve::BaselineCurve(const Block& block, const Channel& channel,
                             double fwhm_seconds)
    : scans_(channel.intensities.size()) {
  // Low enough to lie between the peaks of a common fragment.
  constexpr double kQuantile = 0.15;
  // The share of the scans that a background ion has a centroid in, at least.
  constexpr double kMinPresence = 0.9;
  const std::vector<float>& recorded = channel.intensities;
  const double widths = (block.seconds[channel.end_scan() - 1] -
                         block.seconds[channel.first_scan]) /
                        fwhm_seconds;
  const auto pieces =
      std::min(static_cast<size_t>(widths / kBackgroundPieceWidths),
               scans_ / kMinBackgroundPieceScans);
  if (pieces < 2 || static_cast<double>(std::ranges::count(recorded, 0)) >
                        (1 - kMinPresence) * static_cast<double>(scans_))
    return;
  for (size_t piece = 0; piece < pieces; ++piece)
    levels_.push_back(std::max(
        0.0, Quantile({recorded.begin() +
                           static_cast<ptrdiff_t>(scans_ * piece / pieces),
                       recorded.begin() + static_cast<ptrdiff_t>(
                                              scans_ * (piece + 1) / pieces)},
                      kQuantile)));
}

void EstimateBackground(const Block& block, const Channel& channel,
                        const std::vector<double>& model, double fwhm_seconds,
                        std::vector<double>& levels) {
  const int count = static_cast<int>(model.size());
  levels.assign(count, 0);
  if (count == 0) return;
  const double seconds =
      block.seconds[channel.end_scan() - 1] - block.seconds[channel.first_scan];
  const int pieces =
      std::max(1, static_cast<int>(std::min(
                      seconds / (kBackgroundPieceWidths * fwhm_seconds),
                      1.0 * count / kMinBackgroundPieceScans)));
  // From the middle of one piece to that of the next.
  int from = 0;
  double before = 0;
  for (int piece = 0; piece < pieces; ++piece) {
    const int first = count * piece / pieces;
    const int size = count * (piece + 1) / pieces - first;
    const double level =
        SteadyLevel(std::span(channel.intensities).subspan(first, size),
                    std::span(model).subspan(first, size), block.noise.floor);
    const int middle = first + size / 2;
    if (piece == 0) before = level;
    for (int t = from; t < middle; ++t)
      levels[t] = before + (level - before) * (t - from) / (middle - from);
    from = middle;
    before = level;
  }
  std::fill(levels.begin() + from, levels.end(), before);
}

}  // namespace unmix
