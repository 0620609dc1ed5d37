// How a detector compresses strong signals.

#ifndef UNMIX_CORE_STATS_SATURATION_H_
#define UNMIX_CORE_STATS_SATURATION_H_

#include <limits>

namespace unmix {

// A signal y is recorded as y / (1 + (y / ceiling)^sharpness)^(1 / sharpness).
// A sharpness of 1 is the dead time of an ion counter, and a high one is a
// converter that clips.
class Saturation {
 public:
  // A linear detector.
  Saturation() = default;
  Saturation(double ceiling, double sharpness);

  bool linear() const { return sharpness_ == 0; }
  double ceiling() const { return ceiling_; }

  double Recorded(double signal) const;

  // The signal that was recorded so, up to clip_level().
  double Undo(double recorded) const {
    return linear() ? recorded : UndoCompressed(recorded);
  }

  // From this signal on, the record says only that it was at least so high.
  double clip_level() const { return clip_level_; }
  bool Clips(double signal) const { return signal >= clip_level_; }

  // Whether the record of a signal is notably lower than the signal.
  bool Affects(double signal) const;

 private:
  double UndoCompressed(double recorded) const;

  double ceiling_ = std::numeric_limits<double>::infinity();
  double sharpness_ = 0;
  double clip_level_ = std::numeric_limits<double>::infinity();
};

}  // namespace unmix

#endif  // UNMIX_CORE_STATS_SATURATION_H_
