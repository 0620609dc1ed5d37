// What every analysis of a run can be told about its peaks.

#ifndef UNMIX_CORE_PEAKS_INSTRUMENT_PEAK_OPTIONS_H_
#define UNMIX_CORE_PEAKS_INSTRUMENT_PEAK_OPTIONS_H_

#include <optional>

#include "absl/status/status.h"
#include "core/run/spectrum_mode.h"

namespace unmix {

// Intensities lie between this and its inverse. They are held in single
// precision, which ends near 1e38.
inline constexpr double kWidestIntensityScale = 1e30;

enum class MassResolution { kUnit, kAccurate };
enum class Ionization { kSoft, kElectronImpact };

// An option that is absent is estimated from the run's clearest peaks.
struct PeakOptions {
  // How far an MS1 centroid may lie from its ion's m/z.
  std::optional<double> ms1_tolerance_ppm;
  // The usual width of a peak at half height, all along the run.
  std::optional<double> peak_width_seconds;
  // The MS1 intensity under which an ion is lost in the noise.
  std::optional<double> noise_level;
  // How much a strong ion scatters from scan to scan, as a share of it.
  std::optional<double> relative_noise;
  // The highest intensity that the detector can record, or 0 if it does not
  // saturate.
  std::optional<double> detector_ceiling;
  std::optional<MassResolution> mass_resolution;
  // It takes effect as the run is read: give it to Run's constructor too.
  std::optional<SpectrumMode> spectrum_mode;

  // Lower compounds are not reported.
  double min_height = 0;
  // A compound of lower quality is doubtful. It takes part in the unmixing, but
  // is reported only with `keep_doubtful`.
  double min_quality = 0.5;
  bool keep_doubtful = false;
};

// Checks all but the tolerance and the width, whose ranges the analyses set.
absl::Status ValidatePeakOptions(const PeakOptions& options);

}  // namespace unmix

#endif  // UNMIX_CORE_PEAKS_INSTRUMENT_PEAK_OPTIONS_H_
