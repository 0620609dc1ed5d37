// What identify and resolve share: the options and figures of peak finding.

#ifndef UNMIX_SERVER_ANALYSES_OPTIONS_PEAK_MESSAGES_H_
#define UNMIX_SERVER_ANALYSES_OPTIONS_PEAK_MESSAGES_H_

#include "absl/status/status.h"
#include "core/peaks/instrument/peak_options.h"
#include "core/peaks/instrument/peak_summary.h"
#include "server/analyses/options/plain_options.h"
#include "unmix/v1/peaks.pb.h"

namespace unmix::server {

#define UNMIX_PLAIN_PEAK_OPTIONS(X) \
  X(ms1_tolerance_ppm);             \
  X(peak_width_seconds);            \
  X(noise_level);                   \
  X(relative_noise);                \
  X(detector_ceiling);              \
  X(min_height);                    \
  X(min_quality);                   \
  X(keep_doubtful)

// `Message` is the options of either analysis, which name these fields alike.
template <typename Message>
absl::Status ReadPeakOptions(const Message& given, PeakOptions& options) {
  UNMIX_PLAIN_PEAK_OPTIONS(UNMIX_READ_OPTION);
  UNMIX_READ_CHOICE(mass_resolution, MassResolution, MassResolution);
  UNMIX_READ_CHOICE(spectrum_mode, SpectrumMode, SpectrumMode);
  return absl::OkStatus();
}

template <typename Message>
void WritePeakOptions(const PeakOptions& options, Message& out) {
  UNMIX_PLAIN_PEAK_OPTIONS(UNMIX_WRITE_OPTION);
  UNMIX_WRITE_CHOICE(mass_resolution);
  UNMIX_WRITE_CHOICE(spectrum_mode);
}

void WritePeakSummary(const PeakSummary& peaks, v1::PeakSummary& out);

}  // namespace unmix::server

#endif  // UNMIX_SERVER_ANALYSES_OPTIONS_PEAK_MESSAGES_H_
