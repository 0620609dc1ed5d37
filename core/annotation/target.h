#ifndef UNMIX_CORE_ANNOTATION_TARGET_H_
#define UNMIX_CORE_ANNOTATION_TARGET_H_

#include <algorithm>
#include <optional>
#include <string>

namespace unmix {

// A precursor that the user asks for.
struct Target {
  // As given, or else made from the m/z.
  std::string name;
  double mz = 0;
  std::optional<double> rt_seconds;
};

// How far a target's retention time may be off, unless the user says.
inline double DefaultRtToleranceSeconds(double peak_width_seconds) {
  // A compromise between the drift from one day to another, which does not
  // shrink with the peaks, and taking an isomer for the target.
  constexpr double kLeastSeconds = 10.0;
  constexpr int kWidths = 3;
  return std::max(kLeastSeconds, kWidths * peak_width_seconds);
}

}  // namespace unmix

#endif  // UNMIX_CORE_ANNOTATION_TARGET_H_
