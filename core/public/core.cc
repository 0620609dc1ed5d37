// core/public: the installed C++ interface. It takes a matrix, or the paths of
// a run and libraries, and gives the results of factorize and identify. It has
// types of its own, so that the rest of the core is free to change: core.h
// declares them, and this file converts.

#include "core/public/core.h"

#include <algorithm>
#include <iterator>
#include <utility>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "core/analysis/factorize/factorize.h"
#include "core/analysis/identify/identify.h"
#include "core/base/errors.h"
#include "core/base/status_macros.h"
#include "core/io/libraries/library_reader.h"
#include "core/io/runs/run_reader.h"

namespace unmix::core {
namespace {

class CallbackContext : public Context {
 public:
  explicit CallbackContext(const ProgressCallback& callback)
      : callback_(callback) {}
  bool cancelled() const override { return cancelled_; }

 private:
  void OnProgress(const Progress& progress) override {
    if (!callback_ || cancelled_) return;
    cancelled_ = !callback_({progress.stage.data(), progress.stage.size()},
                            progress.fraction);
  }

  const ProgressCallback& callback_;
  bool cancelled_ = false;
};

absl::StatusOr<Solver> SolverNamed(const std::string& name) {
  std::vector<absl::string_view> names;
  for (const SolverTraits& traits : AllSolvers()) {
    if (traits.name == name) return traits.solver;
    names.push_back(traits.name);
  }
  return absl::InvalidArgumentError(
      absl::StrCat("solver is ", Quoted(name), " but must be one of ",
                   absl::StrJoin(names, ", "), "."));
}

arma::mat MatrixOf(const Table& table) {
  return arma::mat(table.values.data(), table.columns(), table.rows()).t();
}

Table TableOf(const arma::mat& matrix) {
  Table table = {NumberedNames("row_", matrix.n_rows),
                 NumberedNames("column_", matrix.n_cols),
                 std::vector<double>(matrix.n_elem)};
  arma::mat(table.values.data(), matrix.n_cols, matrix.n_rows,
            /*copy_aux_mem=*/false, /*strict=*/true) = matrix.t();
  return table;
}

unmix::IdentifyOptions AllOptionsOf(const IdentifyOptions& options) {
  unmix::IdentifyOptions all;
  all.ms1_tolerance_ppm = options.ms1_tolerance_ppm;
  all.ms2_tolerance_ppm = options.ms2_tolerance_ppm;
  all.peak_width_seconds = options.peak_width_seconds;
  all.rt_tolerance_seconds = options.rt_tolerance_seconds;
  all.min_score = options.min_score.value_or(all.min_score);
  all.seed = options.seed;
  all.noise_level = options.noise_level;
  all.relative_noise = options.relative_noise;
  all.detector_ceiling = options.detector_ceiling;
  if (options.mass_resolution)
    all.mass_resolution = options.mass_resolution == MassResolution::kUnit
                              ? unmix::MassResolution::kUnit
                              : unmix::MassResolution::kAccurate;
  if (options.spectrum_mode)
    all.spectrum_mode = options.spectrum_mode == SpectrumMode::kProfile
                            ? unmix::SpectrumMode::kProfile
                            : unmix::SpectrumMode::kCentroid;
  all.min_height = options.min_height.value_or(all.min_height);
  all.min_quality = options.min_quality.value_or(all.min_quality);
  all.keep_doubtful = options.keep_doubtful;
  return all;
}

Compound Convert(const unmix::Compound& found) {
  Compound compound = {found.mz,
                       found.rt_seconds,
                       found.area,
                       {},
                       {},
                       found.q_value,
                       found.width_seconds,
                       found.signal_to_noise,
                       found.quality};
  for (const unmix::Peak& peak : found.ms2)
    compound.ms2.push_back({peak.mz, peak.intensity});
  for (const RankedMatch& ranked : found.candidates) {
    const LibraryRecord& record = *ranked.match.record;
    compound.candidates.push_back({record.name, record.formula, record.inchikey,
                                   ranked.match.adduct(), ranked.match.score,
                                   ranked.match.probability.value_or(0)});
  }
  if (!found.formulas.empty())
    compound.predicted_formula = found.formulas.front().molecule.ToString();
  return compound;
}

}  // namespace

absl::StatusOr<Factorization> Factorize(const arma::mat& matrix,
                                        const FactorizeOptions& options) {
  if (matrix.empty() || matrix.has_inf())
    return absl::InvalidArgumentError(
        "the matrix is empty or has an infinite cell. NaN marks a missing "
        "one.");
  NmfOptions nmf;
  nmf.rank = options.rank;
  nmf.max_iterations = options.max_iterations;
  nmf.tolerance = options.tolerance.value_or(nmf.tolerance);
  nmf.restarts = options.restarts.value_or(nmf.restarts);
  nmf.seed = options.seed;
  if (options.solver) {
    UNMIX_ASSIGN_OR_RETURN(nmf.solver, SolverNamed(*options.solver));
  }
  UNMIX_RETURN_IF_ERROR(Validate(nmf));
  CallbackContext context(options.on_progress);
  UNMIX_ASSIGN_OR_RETURN(
      FactorizeResult result,
      unmix::Factorize({{"the matrix", TableOf(matrix)}}, nmf, context));
  return Factorization{MatrixOf(result.factors.amounts),
                       MatrixOf(result.factors.spectra),
                       result.relative_error,
                       result.iterations,
                       result.stop_reason == StopReason::kConverged,
                       std::move(result.warnings)};
}

absl::StatusOr<Identification> Identify(
    const std::filesystem::path& run,
    const std::vector<std::filesystem::path>& libraries,
    const IdentifyOptions& options) {
  if (libraries.empty())
    return absl::InvalidArgumentError("Identify needs at least one library.");
  const unmix::IdentifyOptions all = AllOptionsOf(options);
  UNMIX_RETURN_IF_ERROR(Validate(all));

  CallbackContext context(options.on_progress);
  Identification identification;
  const auto warn = [&](const std::vector<std::string>& warnings) {
    std::ranges::copy(warnings, std::back_inserter(identification.warnings));
  };
  std::vector<Library> read;
  read.reserve(libraries.size());
  std::vector<const Library*> searched;
  for (const std::filesystem::path& path : libraries) {
    UNMIX_ASSIGN_OR_RETURN(Library library,
                           ReadLibrary({path, path.string()}, context));
    UNMIX_RETURN_IF_ERROR(CheckSearchable(library));
    warn(library.warnings());
    searched.push_back(&read.emplace_back(std::move(library)));
  }
  Run scans(all.spectrum_mode);
  UNMIX_ASSIGN_OR_RETURN(const std::vector<std::string> warnings,
                         ReadRun({run, run.string()}, context, scans));
  warn(warnings);
  const absl::StatusOr<IdentifyResult> result =
      unmix::Identify(scans, searched, all, context);
  if (!result.ok()) return AtPlace(run.string(), result.status());
  warn(result->warnings);
  identification.doubtful_compounds = result->peaks.doubtful_compounds;
  std::ranges::transform(result->compounds,
                         std::back_inserter(identification.compounds), Convert);
  return identification;
}

}  // namespace unmix::core
