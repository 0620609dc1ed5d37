// What an analysis of full scans can be told about them.

#ifndef UNMIX_CORE_PEAKS_SURVEY_OPTIONS_H_
#define UNMIX_CORE_PEAKS_SURVEY_OPTIONS_H_

#include <optional>

#include "core/peaks/instrument/peak_options.h"

namespace unmix {

struct SurveyOptions : PeakOptions {
  // What lies outside these is left out.
  std::optional<double> start_seconds;
  std::optional<double> end_seconds;
  std::optional<double> min_mz;
  std::optional<double> max_mz;
  // Estimated if absent.
  std::optional<Ionization> ionization;
  // See ScanSkew. Estimated if absent, for electron impact.
  std::optional<double> skew_ms_per_da;
};

}  // namespace unmix

#endif  // UNMIX_CORE_PEAKS_SURVEY_OPTIONS_H_
