// One scan as a reader gives it, with what the file says of its settings.

#ifndef UNMIX_CORE_RUN_SCAN_H_
#define UNMIX_CORE_RUN_SCAN_H_

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>

#include "core/chem/spectrum.h"

namespace unmix {

// The range of precursors that an MS2 scan fragmented, or of the ions that any
// scan recorded.
struct IsolationWindow {
  double low_mz = 0;
  double high_mz = 0;

  bool Contains(double mz) const { return low_mz <= mz && mz <= high_mz; }
  double width() const { return high_mz - low_mz; }
  // How far inside `mz` lies. Negative if it lies outside.
  double Margin(double mz) const { return std::min(mz - low_mz, high_mz - mz); }
  // The least range that holds both.
  IsolationWindow Hull(const IsolationWindow& other) const {
    return {std::min(low_mz, other.low_mz), std::max(high_mz, other.high_mz)};
  }
  // Its width is negative if the two lie apart.
  IsolationWindow Overlap(const IsolationWindow& other) const {
    return {std::max(low_mz, other.low_mz), std::min(high_mz, other.high_mz)};
  }

  bool operator==(const IsolationWindow&) const = default;
};

// For comparing masses, which converters round differently from scan to scan.
inline double InHundredths(double mz) { return std::round(100 * mz); }

inline std::pair<double, double> RoundedEdges(const IsolationWindow& window) {
  return {InHundredths(window.low_mz), InHundredths(window.high_mz)};
}

inline constexpr IsolationWindow kEveryIon = {0, 1e9};
// In m/z. A wider window is not meant for one precursor.
inline constexpr double kMaxPrecursorWidth = 5.5;
// Instruments note a precursor in haste, and converters round it.
inline constexpr double kPrecursorReachDa = 0.02;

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
  // The selected ion, or else the window's centre. A data-independent scan may
  // give any value here, so it is never a compound's precursor.
  std::optional<double> precursor_mz = std::nullopt;
  // Whether several windows were fragmented together.
  bool multiplexed = false;
  std::optional<double> collision_energy = std::nullopt;
  // The number of a Waters instrument's interleaved experiment, or 0.
  int function = 0;
  // Whether the file marks it as a scan of the calibrant.
  bool calibration = false;
  // Whether the file names electron ionization as the source.
  bool electron_impact = false;
  // Whether it is of one ion mobility, or its peaks are each of their own.
  bool ion_mobility = false;
  // The same for the position of a scanning quadrupole, as in Waters SONAR.
  bool scanning_quadrupole = false;
  // What the analyser was set to record. Some converters give instead where the
  // scan has peaks.
  std::optional<IsolationWindow> scan_range = std::nullopt;
  // Whether the file marks it as selected ion monitoring (SIM).
  bool selected_ions = false;
  // Whether Thermo's filter line says that the ion trap recorded it.
  bool ion_trap = false;
  // Of a FAIMS source.
  std::optional<double> compensation_volts = std::nullopt;
};

}  // namespace unmix

#endif  // UNMIX_CORE_RUN_SCAN_H_
