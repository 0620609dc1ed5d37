// What a result reports of its peak picking.

#ifndef UNMIX_CORE_PEAKS_INSTRUMENT_PEAK_SUMMARY_H_
#define UNMIX_CORE_PEAKS_INSTRUMENT_PEAK_SUMMARY_H_

#include <cstdint>
#include <vector>

namespace unmix {

// The usual width of a peak at half height, at one time of the run.
struct WidthAt {
  double seconds = 0;
  double width_seconds = 0;
};

// What the estimates rest on, and how the rows compare with the raw data. The
// estimates that have an option are in the result's options.
struct PeakSummary {
  // The unmistakable peaks that the instrument was learnt from.
  int64_t clear_peaks = 0;
  // The standard deviation of m/z within those.
  double mass_scatter_ppm = 0;
  // In order of time; at most a few dozen.
  std::vector<WidthAt> widths;
  // The tall peaks of the raw data, and those that an ion of a credible
  // compound explains.
  int64_t tall_peaks = 0;
  int64_t explained_tall_peaks = 0;
  // Compounds under min_quality, whether or not they were kept.
  int64_t doubtful_compounds = 0;
  // Compounds that were left out for being under min_height.
  int64_t low_compounds = 0;
};

}  // namespace unmix

#endif  // UNMIX_CORE_PEAKS_INSTRUMENT_PEAK_SUMMARY_H_
