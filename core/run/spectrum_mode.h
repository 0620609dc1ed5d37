#ifndef UNMIX_CORE_RUN_SPECTRUM_MODE_H_
#define UNMIX_CORE_RUN_SPECTRUM_MODE_H_

namespace unmix {

// Whether a scan lists one point for each ion, or samples of the raw signal.
enum class SpectrumMode { kCentroid, kProfile };

}  // namespace unmix

#endif  // UNMIX_CORE_RUN_SPECTRUM_MODE_H_
