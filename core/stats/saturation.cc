#include "core/stats/saturation.h"

#include <algorithm>
#include <cmath>

namespace unmix {

namespace {

double Expand(double share_of_ceiling, double sharpness) {
  return share_of_ceiling /
         std::pow(1 - std::pow(share_of_ceiling, sharpness), 1 / sharpness);
}

}  // namespace

Saturation::Saturation(double ceiling, double sharpness)
    : ceiling_(ceiling), sharpness_(sharpness) {
  // Of the detector's response to a change. Undoing a greater loss would more
  // than quadruple the noise, and any error of the curve with it.
  constexpr double kMaxLoss = 0.75;
  // Of the ceiling, which is never quite level.
  constexpr double kNearCeiling = 0.96;
  const double share =
      std::min(kNearCeiling, std::pow(kMaxLoss, 1 / sharpness));
  // Intensities are held in single precision, and must compare equal to it.
  clip_level_ = static_cast<float>(ceiling * Expand(share, sharpness));
}

double Saturation::Recorded(double signal) const {
  if (linear()) return signal;
  // Symmetric in the two, which keeps the power from overflowing.
  const auto [low, high] = std::minmax(signal, ceiling_);
  return low / std::pow(1 + std::pow(low / high, sharpness_), 1 / sharpness_);
}

double Saturation::UndoCompressed(double recorded) const {
  if (recorded <= 0) return recorded;
  return recorded >= ceiling_
             ? clip_level_
             : std::min(clip_level_,
                        ceiling_ * Expand(recorded / ceiling_, sharpness_));
}

bool Saturation::Affects(double signal) const {
  // Less than this is within the error of an area.
  constexpr double kNotableLoss = 0.1;
  return Clips(signal) ||
         (signal > 0 && Recorded(signal) < (1 - kNotableLoss) * signal);
}

}  // namespace unmix
