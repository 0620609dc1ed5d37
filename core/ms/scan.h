#ifndef UNMIX_CORE_MS_SCAN_H_
#define UNMIX_CORE_MS_SCAN_H_

#include <optional>

#include "core/ms/spectrum.h"

namespace unmix {

// The range of precursors that an MS2 scan fragmented.
struct IsolationWindow {
  double low_mz = 0;
  double high_mz = 0;

  bool Contains(double mz) const { return low_mz <= mz && mz <= high_mz; }
};

struct Scan {
  // 1 or 2.
  int ms_level = 1;
  // Absent if the file does not say, as for direct infusion.
  std::optional<double> seconds;
  Polarity polarity = Polarity::kUnknown;
  // Whether `peaks` are samples of the raw signal instead of centroids.
  bool profile = false;
  // Absent for MS1, and where the file does not give the window's width.
  std::optional<IsolationWindow> window;
  Spectrum peaks;
};

}  // namespace unmix

#endif  // UNMIX_CORE_MS_SCAN_H_
