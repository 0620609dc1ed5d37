// The options of Identify(). proto/unmix/v1/identify.proto says more of each.

#ifndef UNMIX_CORE_ANALYSIS_IDENTIFY_IDENTIFY_OPTIONS_H_
#define UNMIX_CORE_ANALYSIS_IDENTIFY_IDENTIFY_OPTIONS_H_

#include <cstdint>
#include <optional>
#include <vector>

#include "absl/status/status.h"
#include "core/analysis/last_names.h"
#include "core/annotation/similarity.h"
#include "core/annotation/target.h"
#include "core/nmf/solvers/options.h"
#include "core/peaks/instrument/peak_options.h"
#include "core/run/scan.h"

namespace unmix {

enum class IdentifyMethod { kJoint, kDiaNmf };

struct IdentifyOptions : PeakOptions, LastNameOptions {
  IdentifyMethod method = IdentifyMethod::kJoint;
  // How far an MS2 centroid may lie from its ion's m/z. Estimated if absent.
  std::optional<double> ms2_tolerance_ppm;
  // How far a library's m/z may lie from the measured one. These allow for the
  // rounding and calibration of libraries, which no run can show, and give way
  // to the tolerances above where those are wider.
  double precursor_tolerance_da = 0.005;
  double fragment_tolerance_da = 0.01;
  // If absent, libraries' retention times are ignored.
  std::optional<double> rt_tolerance_seconds;
  // If absent, the method's own.
  std::optional<Measure> similarity;
  // What a library record needs in order to name a compound. The score is the
  // cut-off of Karaki et al.
  double min_score = 0.3;
  // If absent, what suits the similarity.
  std::optional<int> min_matched_peaks;
  // For each compound. Isomers that match about as well as the best are listed
  // beyond it.
  int max_candidates = 5;
  // A general solver to factorize each window again with, for comparing
  // methods.
  std::optional<Solver> solver;
  uint64_t seed = 0;
  // If not empty, these replace the isolation windows that the run states.
  std::vector<IsolationWindow> windows;
  // If not empty, only the compounds with one of these ions are reported.
  std::vector<Target> targets;
};

// The checks that need no data.
absl::Status Validate(const IdentifyOptions& options);

}  // namespace unmix

#endif  // UNMIX_CORE_ANALYSIS_IDENTIFY_IDENTIFY_OPTIONS_H_
