// core/analysis/identify: takes an LC-MS/MS run and libraries, and gives the
// run's compounds with their deconvolved MS2 spectra, names and q-values.
//
// identify_options.h has the options. For each polarity, identify.cc picks the
// MS1 peaks, groups them into compounds and deconvolves the fragments. Then
// library_offset.h looks for a calibration error, naming.h searches the
// libraries, and identify_warnings.h says what to doubt. identify_steps.h
// offers these steps to a study.

#ifndef UNMIX_CORE_ANALYSIS_IDENTIFY_IDENTIFY_H_
#define UNMIX_CORE_ANALYSIS_IDENTIFY_IDENTIFY_H_

#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "core/analysis/identify/identify_options.h"
#include "core/annotation/compound.h"
#include "core/annotation/library.h"
#include "core/annotation/q_values.h"
#include "core/base/context.h"
#include "core/peaks/instrument/peak_summary.h"
#include "core/run/acquisition.h"
#include "core/run/run.h"

namespace unmix {

// What each step found.
struct IdentifyCounts {
  int64_t ms1_scans = 0;
  int64_t ms2_scans = 0;
  int64_t isolation_windows = 0;
  int64_t ms1_traces = 0;
  int64_t ms2_traces = 0;
  int64_t ms1_peaks = 0;
  // Compounds, and those of them that...
  int64_t compounds = 0;
  // ...no MS2 scan isolated,
  int64_t outside_windows = 0;
  // ...were isolated, but had no fragment above the noise,
  int64_t without_fragments = 0;
  // ...have a match,
  int64_t named = 0;
  // ...and one with a q-value of at most 0.05.
  int64_t accepted = 0;
};

struct IdentifyResult {
  // In order of time.
  std::vector<Compound> compounds;
  // One for each polarity.
  std::vector<Chromatogram> chromatograms;
  // With polarity switching, that of the polarity with more MS2 scans.
  Scheme scheme = Scheme::kFixedWindows;
  IdentifyCounts counts;
  PeakSummary peaks;
  // The indices of the targets that no compound answers.
  std::vector<size_t> missing_targets;
  // The names of the standards that name none.
  std::vector<std::string> missing_standards;
  // As given, with the estimates filled in.
  IdentifyOptions options;
  std::vector<std::string> warnings;
};

// Fails unless `library` has a record that can be searched by precursor.
absl::Status CheckSearchable(const Library& library);

// Finds the compounds of a run, unmixes their MS2 spectra and searches them.
// The matches point into `libraries`. Errors do not name the run; the caller
// knows what to call it.
absl::StatusOr<IdentifyResult> Identify(
    const Run& run, std::span<const Library* const> libraries,
    const IdentifyOptions& options, Context& context);

}  // namespace unmix

#endif  // UNMIX_CORE_ANALYSIS_IDENTIFY_IDENTIFY_H_
