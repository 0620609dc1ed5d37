#ifndef UNMIX_CORE_ANALYSIS_IDENTIFY_H_
#define UNMIX_CORE_ANALYSIS_IDENTIFY_H_

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "core/base/context.h"
#include "core/ms/scan.h"
#include "core/nmf/options.h"
#include "core/search/library.h"
#include "core/search/search.h"

namespace unmix {

struct IdentifyOptions {
  // How far a centroid may lie from its ion's m/z. Estimated if absent.
  std::optional<double> ms1_tolerance_ppm;
  std::optional<double> ms2_tolerance_ppm;
  // The usual width of a peak at half height. Estimated if absent.
  std::optional<double> peak_width_seconds;
  // How far a library's m/z may lie from the measured one. These allow for the
  // rounding and calibration of libraries, which no run can show, and give way
  // to the tolerances above where those are wider.
  double precursor_tolerance_da = 0.005;
  double fragment_tolerance_da = 0.01;
  // What a library record needs in order to name a compound.
  double min_score = 0.3;
  int min_matched_peaks = 2;
  // A general solver to factorize each window again with, for comparing
  // methods.
  std::optional<Solver> solver;
  uint64_t seed = 0;
};

struct Compound {
  // The monoisotopic ion that matched, or else the main one.
  double mz = 0;
  int charge = 1;
  Polarity polarity = Polarity::kUnknown;
  double rt_seconds = 0;
  double height = 0;
  double area = 0;
  // Its isotopes, adducts and in-source losses, at their heights.
  Spectrum ms1;
  Spectrum ms2;
  std::optional<Match> match;
};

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
  // ...no window isolated,
  int64_t outside_windows = 0;
  // ...a window isolated, but that had no fragment above the noise,
  int64_t without_fragments = 0;
  // ...have a match.
  int64_t named = 0;
};

struct IdentifyResult {
  // In order of time.
  std::vector<Compound> compounds;
  IdentifyCounts counts;
  // As given, with the estimates filled in.
  IdentifyOptions options;
  std::vector<std::string> warnings;
};

// The checks that need no data.
absl::Status Validate(const IdentifyOptions& options);

// Fails unless `library` has a record that can be searched by precursor.
absl::Status CheckSearchable(const Library& library);

// Finds the compounds of a centroided data-independent run, unmixes their MS2
// spectra and searches them. The matches point into `libraries`. Errors do not
// name the run; the caller knows what to call it.
absl::StatusOr<IdentifyResult> Identify(
    std::vector<Scan> run, std::span<const Library* const> libraries,
    const IdentifyOptions& options, Context& context);

}  // namespace unmix

#endif  // UNMIX_CORE_ANALYSIS_IDENTIFY_H_
