#include "server/analyses/memory_estimate.h"

#include <algorithm>
#include <array>
#include <optional>

#include "core/analysis/bicluster/bicluster.h"
#include "core/analysis/classify/classify.h"
#include "core/simulate/swath.h"
#include "server/analyses/nmf_options.h"

namespace unmix::server {
namespace {

constexpr double kMebibyte = 1 << 20;
constexpr double kNumber = sizeof(double);

// What decides the memory of a factorization.
struct Fit {
  double rank = 1;
  double restarts = 1;
  // Absent if the rank is given.
  std::optional<RankMethod> rank_method = std::nullopt;
  // Whether each cell has a weight, as it has beside missing cells.
  bool weighted = false;
  Solver solver = Solver::kHals;
  bool purest_start = false;
};

Fit FitOf(const NmfOptions& given) {
  const NmfOptions options = WithSolverDefaults(given);
  return {static_cast<double>(options.rank.value_or(options.max_rank)),
          static_cast<double>(options.restarts),
          options.rank ? std::nullopt
                       : std::optional(options.rank_method.value_or(
                             RankMethod::kCrossValidation)),
          options.weighting != Weighting::kNone,
          options.solver,
          options.start == Start::kPurest};
}

// What a solver holds beside the matrix, in matrices.
double WorkingCopies(Solver solver) {
  switch (solver) {
    case Solver::kMuKl:
    case Solver::kMuIs:
      return 2;
    case Solver::kNgmca:
    case Solver::kNgmcaStochastic:
      return 4.5;
    case Solver::kNgmcaRobust:
      return 10;
    default:
      return 0.75;
  }
}

double ReadingBytes(const Extent& input) {
  // A string that grows is, for a moment, there twice.
  const double held = 2 * input.held_bytes;
  if (input.kind == FileKind::kTable)
    return held + 2.2 * kNumber * input.rows * input.columns +
           200 * (input.rows + input.columns);
  if (input.kind == FileKind::kLibrary)
    return 24 * input.peaks + 1000 * input.spectra;
  return held + 9 * input.peaks + 400 * input.spectra;
}

// Beyond the matrix as it was read.
double FitBytes(const Extent& matrix, const Fit& fit, double threads) {
  // Cross-validation surveys at most this many cells, in nine folds.
  constexpr double kSurveyCells = 4e6;
  const bool weighted = fit.weighted || matrix.has_missing_cells;
  const double cells = matrix.rows * matrix.columns;
  const double rank = std::min({fit.rank, matrix.rows, matrix.columns});
  const double factors = (matrix.rows + matrix.columns) * rank;
  const double one_solver = 8 * factors + 4 * rank * rank +
                            (weighted ? factors * rank / 2 + cells : 0) +
                            WorkingCopies(fit.solver) * cells;
  const double solvers =
      std::min(threads, std::max(fit.restarts, fit.rank_method ? 9.0 : 1.0));
  const double survey =
      fit.rank_method == RankMethod::kCrossValidation
          ? std::min(cells, kSurveyCells) * (weighted ? 32 : 14)
          : (fit.rank_method ? cells : 0);
  const double start = fit.purest_start && !weighted ? 2.5 * cells : 0;
  // As factors, tables and events; with a mean and a deviation after restarts.
  const double results = factors * (fit.restarts > 1 ? fit.restarts + 12 : 4);
  return kNumber * ((weighted ? 3 * cells : 0) + solvers * one_solver + survey +
                    start + results);
}

// Beyond the run as it was read: its traces, its compounds and their exports.
double UnmixingBytes(const Extent& run, double threads) {
  // A stretch has a column for each ion, so crowded scans make it large.
  const double stretch =
      12 * kMebibyte + 25e3 * run.peaks / std::max(run.spectra, 250.0);
  // A small run has too few stretches to keep many threads busy.
  const double at_once = std::min(threads, 2 + run.peaks / 50e3);
  return 24 * run.peaks + 200 * run.spectra + 8 * kMebibyte + at_once * stretch;
}

double ResolveBytes(const v1::ResolveOptions& options, Extent input,
                    double threads) {
  Extent run = input;
  if (input.kind == FileKind::kTable) {
    run.peaks = input.rows * input.columns;
    run.spectra = input.rows;
  } else {
    // By default the masses are binned to about this many.
    input.rows = input.spectra;
    input.columns = 1000;
  }
  const double whole =
      options.has_rank()
          ? FitBytes(input,
                     {.rank = static_cast<double>(options.rank()),
                      .weighted = true,
                      .solver = Solver::kNgmcaStochastic},
                     threads)
          : 0;
  return UnmixingBytes(run, threads) + whole;
}

double SimulationBytes(const v1::SimulateOptions& options) {
  const SwathOptions defaults;
  const double compounds =
      options.has_compounds() ? options.compounds() : defaults.compounds;
  const double seconds =
      options.has_run_seconds() ? options.run_seconds() : defaults.run_seconds;
  return 60e3 * seconds + (20e3 + kNumber * options.runs()) * compounds;
}

// Rises and falls get a column each.
bool DoublesColumns(const v1::Job& job) {
  return std::ranges::any_of(
      std::array{job.factorize().preprocessing().transform(),
                 job.classify().preprocessing().transform(),
                 job.bicluster().preprocessing().transform()},
      [](v1::Transform transform) {
        return transform == v1::TRANSFORM_LOG_FOLD_CHANGE;
      });
}

double AnalysisBytes(const v1::Job& job, const Extent& main, double threads) {
  const double cells = main.rows * main.columns;
  switch (job.analysis_case()) {
    case v1::Job::kIdentify:
      return UnmixingBytes(main, threads);
    case v1::Job::kResolve:
      return ResolveBytes(job.resolve().options(), main, threads);
    case v1::Job::kFactorize: {
      Fit fit = FitOf(NmfOptionsOf(job.factorize().options(), job.seed())
                          .value_or(NmfOptions()));
      fit.weighted |= !job.factorize().weights_file().empty();
      return FitBytes(main, fit, threads);
    }
    case v1::Job::kClassify: {
      const v1::ClassifyOptions& options = job.classify().options();
      const Fit fit = {
          static_cast<double>(options.has_rank() ? options.rank()
                                                 : NmfOptions().max_rank),
          static_cast<double>(options.has_restarts()
                                  ? options.restarts()
                                  : ClassifyOptions().restarts)};
      // The principal components need a centred copy.
      return 2 * kNumber * cells + FitBytes(main, fit, threads);
    }
    case v1::Job::kBicluster: {
      const v1::BiclusterOptions& options = job.bicluster().options();
      const int max_rank = options.has_max_rank() ? options.max_rank()
                                                  : BiclusterOptions().max_rank;
      const Fit fit = {
          .rank = static_cast<double>(options.has_rank() ? options.rank()
                                                         : max_rank),
          .rank_method = options.has_rank()
                             ? std::nullopt
                             : std::optional(RankMethod::kCrossValidation)};
      return 2 * kNumber * cells + FitBytes(main, fit, threads);
    }
    case v1::Job::kSimulate:
      return SimulationBytes(job.simulate().options());
    case v1::Job::ANALYSIS_NOT_SET:
      break;
  }
  return 0;
}

// With room for buffers, which no input's size decides.
int64_t InBytes(double estimate) {
  return static_cast<int64_t>(std::min(estimate + 16 * kMebibyte, 1e18));
}

}  // namespace

int64_t MemoryToRead(const Extent& input) {
  return InBytes(ReadingBytes(input));
}

StudyMemory MemoryOfStudy(const Extent& run, int runs,
                          const std::vector<Extent>& others) {
  // The table, as features, measurements, events and exports: about 400 bytes
  // for a compound in a run.
  constexpr double kTableBytesPerPeak = 0.8;
  double shared = kTableBytesPerPeak * run.peaks * runs + 20e3 * runs;
  for (const Extent& other : others) shared += ReadingBytes(other);
  return {InBytes(shared),
          static_cast<int64_t>(
              std::min(ReadingBytes(run) + UnmixingBytes(run, 1), 1e13))};
}

int64_t MemoryToRun(const v1::Job& job, const Extent& main,
                    const std::vector<Extent>& others, int workers) {
  const int threads =
      job.threads() > 0 ? std::min(job.threads(), workers) : workers;
  Extent held = main;
  if (DoublesColumns(job)) held.columns *= 2;
  double bytes = ReadingBytes(held) + AnalysisBytes(job, held, threads);
  for (const Extent& other : others) bytes += ReadingBytes(other);
  return InBytes(bytes);
}

}  // namespace unmix::server
