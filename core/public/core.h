// Unmix's analyses inside your own process, without a server. Installed as
// <unmix/core.h>; link Unmix::core.
//
//   absl::StatusOr<unmix::core::Identification> found =
//       unmix::core::Identify("run.mzML", {"library.msp"});
//   for (const unmix::core::Compound& compound : found->compounds) ...
//
// The functions work on the calling thread, and several may run at once. They
// leave the number of OpenBLAS's own threads as it is. Options mean what the
// flags of the same names do. Fields may be added, at the ends of the structs.

#ifndef UNMIX_CORE_PUBLIC_CORE_H_
#define UNMIX_CORE_PUBLIC_CORE_H_

#include <armadillo>
#include <cstdint>
#include <filesystem>
#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "absl/status/statusor.h"

namespace unmix::core {

// Is told the stage and the share of it that is done. If it returns false, the
// function ends with CANCELLED.
using ProgressCallback = std::function<bool(std::string_view, double)>;

// An option that is absent takes its default, or a value that suits the data.
struct FactorizeOptions {
  std::optional<int> rank = {};
  // One of those of `unmix factorize --solver`.
  std::optional<std::string> solver = {};
  std::optional<int> max_iterations = {};
  std::optional<double> tolerance = {};
  std::optional<int> restarts = {};
  uint64_t seed = 0;
  ProgressCallback on_progress = {};
};

struct Factorization {
  // Observations x rank.
  arma::mat amounts;
  // Rank x channels, each with maximum 1.
  arma::mat spectra;
  double relative_error = 0;
  int iterations = 0;
  bool converged = false;
  std::vector<std::string> warnings;
};

// Finds non-negative amounts and spectra whose product is near `matrix`, which
// has a row for each observation. NaN is a missing cell.
absl::StatusOr<Factorization> Factorize(const arma::mat& matrix,
                                        const FactorizeOptions& options = {});

enum class MassResolution { kUnit, kAccurate };
enum class SpectrumMode { kCentroid, kProfile };

struct IdentifyOptions {
  std::optional<double> ms1_tolerance_ppm = {};
  std::optional<double> ms2_tolerance_ppm = {};
  std::optional<double> peak_width_seconds = {};
  std::optional<double> rt_tolerance_seconds = {};
  std::optional<double> min_score = {};
  uint64_t seed = 0;
  ProgressCallback on_progress = {};
  std::optional<double> noise_level = {};
  std::optional<double> relative_noise = {};
  std::optional<MassResolution> mass_resolution = {};
  std::optional<SpectrumMode> spectrum_mode = {};
  std::optional<double> min_height = {};
  std::optional<double> min_quality = {};
  bool keep_doubtful = false;
  std::optional<double> detector_ceiling = {};
};

struct Peak {
  double mz = 0;
  double intensity = 0;
};

// A library's record as the name of a compound. Unknown text is empty.
struct Candidate {
  std::string name;
  std::string formula;
  std::string inchikey;
  std::string adduct;
  // From 0 to 1.
  double score = 0;
  // The chance that this very structure is right.
  double probability = 0;
};

struct Compound {
  double mz = 0;
  double rt_seconds = 0;
  double area = 0;
  // The unmixed fragments, in order of m/z.
  std::vector<Peak> ms2;
  // The best first.
  std::vector<Candidate> candidates;
  // Of the best candidate.
  std::optional<double> q_value;
  // At half height.
  double width_seconds = 0;
  // Of its clearest ion: the height over the noise, and how surely it is a
  // chromatographic peak, from 0 to 1.
  double signal_to_noise = 0;
  double quality = 0;
  // Of the neutral molecule. Empty if none fits.
  std::string predicted_formula = {};
};

struct Identification {
  // In order of time.
  std::vector<Compound> compounds;
  std::vector<std::string> warnings;
  // Those under min_quality, whether or not they were kept.
  int64_t doubtful_compounds = 0;
};

// Names the compounds of a SWATH, all-ion or DDA run.
absl::StatusOr<Identification> Identify(
    const std::filesystem::path& run,
    const std::vector<std::filesystem::path>& libraries,
    const IdentifyOptions& options = {});

}  // namespace unmix::core

#endif  // UNMIX_CORE_PUBLIC_CORE_H_
