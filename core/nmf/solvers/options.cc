#include "core/nmf/solvers/options.h"

#include <cstddef>
#include <initializer_list>
#include <limits>

#include "absl/strings/str_cat.h"
#include "core/base/errors.h"
#include "core/base/status_macros.h"

namespace unmix {
namespace {

bool IsNgmca(Solver solver) {
  return solver == Solver::kNgmca || solver == Solver::kNgmcaStochastic ||
         solver == Solver::kNgmcaRobust;
}

absl::Status CheckRanges(const NmfOptions& options) {
  constexpr double kHuge = std::numeric_limits<double>::max();
  if (options.rank && *options.rank < 1)
    return InvalidOptionError("rank", *options.rank, "at least 1");
  if (options.max_iterations && *options.max_iterations < 1) {
    return InvalidOptionError("max_iterations", *options.max_iterations,
                              "at least 1");
  }
  // The upper limits other than 1 only catch slips: they are far beyond any
  // useful value.
  for (const absl::Status& status :
       {CheckOptionRange("max_rank", options.max_rank, 1, kRankLimit),
        CheckOptionRange("variance_share", options.variance_share, 0, 1),
        CheckOptionRange("tolerance", options.tolerance, 0, 1),
        CheckOptionRange("restarts", options.restarts, 1, kRestartsLimit),
        CheckOptionRange("additive_noise", options.additive_noise, 0, kHuge),
        CheckOptionRange("multiplicative_noise", options.multiplicative_noise,
                         0, 10),
        CheckOptionRange("alpha", options.alpha, 0, kHuge),
        CheckOptionRange("weight_smoothing_rows", options.weight_smoothing_rows,
                         0, 1001),
        CheckOptionRange("amounts_sparsity", options.amounts_sparsity, 0, 100),
        CheckOptionRange("spectra_sparsity", options.spectra_sparsity, 0, 100),
        CheckOptionRange("profile_smoothing_rows",
                         options.profile_smoothing_rows, 0, 1000),
        CheckOptionRange("target_sparsity", options.target_sparsity, 0, 1),
        CheckOptionRange("snmf_beta", options.snmf_beta, 0, 1000),
        CheckOptionRange("nsnmf_theta", options.nsnmf_theta, 0, 1),
        CheckOptionRange("threshold_sigmas", options.threshold_sigmas, 0, 100),
        CheckOptionRange("outlier_sigmas", options.outlier_sigmas, 1, 100)}) {
    UNMIX_RETURN_IF_ERROR(status);
  }
  return absl::OkStatus();
}

}  // namespace

const std::vector<SolverTraits>& AllSolvers() {
  constexpr Weighting kNone = Weighting::kNone;
  constexpr Weighting kVariance = Weighting::kInverseVariance;
  // A bound for the solvers that stop by their tolerance.
  constexpr int kIterationBound = 2000;
  // nGMCA spends most of its iterations whatever the tolerance, so it gets
  // fewer. They lower the threshold by a few percent each.
  constexpr int kNgmcaIterations = 300;
  static const auto* const kSolvers = new std::vector<SolverTraits>{
      {Solver::kHals, "hals", kNone, Start::kNndsvd, kIterationBound},
      {Solver::kWeightedHals, "weighted_hals", kVariance, Start::kPurest,
       kIterationBound},
      {Solver::kSparseHals, "sparse_hals", kNone, Start::kNndsvd,
       kIterationBound},
      {Solver::kAnls, "anls", kNone, Start::kNndsvd, kIterationBound},
      {Solver::kSnmf, "snmf", kNone, Start::kNndsvd, kIterationBound},
      {Solver::kNsnmf, "nsnmf", kNone, Start::kNndsvd, kIterationBound},
      {Solver::kMu, "mu", kNone, Start::kNndsvd, kIterationBound},
      {Solver::kMuKl, "mu_kl", kNone, Start::kNndsvd, kIterationBound},
      {Solver::kMuIs, "mu_is", kNone, Start::kNndsvd, kIterationBound},
      {Solver::kWeightedMu, "weighted_mu", Weighting::kDubroca, Start::kNndsvd,
       kIterationBound},
      {Solver::kNgmca, "ngmca", kNone, Start::kRandom, kNgmcaIterations},
      {Solver::kNgmcaStochastic, "ngmca_stochastic", kVariance, Start::kPurest,
       kNgmcaIterations},
      {Solver::kNgmcaRobust, "ngmca_robust", kVariance, Start::kPurest,
       kNgmcaIterations}};
  return *kSolvers;
}

NmfOptions WithSolverDefaults(NmfOptions options) {
  // Midway between plain NMF and the sparsest.
  constexpr double kNsnmfTheta = 0.5;
  // Normal noise passes this threshold in about one entry of 700.
  constexpr double kThresholdSigmas = 3.0;
  // Normal noise is taken for an outlier in about one cell of 16,000.
  constexpr double kOutlierSigmas = 4.0;
  const SolverTraits& traits =
      AllSolvers()[static_cast<size_t>(options.solver)];
  const auto fill = [](auto& option, auto value, bool applies = true) {
    if (applies && !option) option = value;
  };
  fill(options.max_iterations, traits.max_iterations);
  fill(options.start, traits.start);
  fill(options.weighting, traits.weighting);
  fill(options.variance_share, kDefaultVarianceShare,
       options.rank_method == RankMethod::kPcaVariance);
  fill(options.nsnmf_theta, kNsnmfTheta, options.solver == Solver::kNsnmf);
  fill(options.threshold_sigmas, kThresholdSigmas, IsNgmca(options.solver));
  fill(options.outlier_sigmas, kOutlierSigmas,
       options.solver == Solver::kNgmcaRobust);
  return options;
}

absl::Status Validate(const NmfOptions& options) {
  UNMIX_RETURN_IF_ERROR(CheckRanges(options));
  const Solver solver = options.solver;
  const Weighting weighting = *WithSolverDefaults(options).weighting;
  const bool weighted = weighting != Weighting::kNone;
  struct Rule {
    bool given;
    bool applies;
    const char* option;
    const char* needs;
  };
  for (const Rule& rule : std::initializer_list<Rule>{
           {options.variance_share.has_value(),
            options.rank_method == RankMethod::kPcaVariance, "variance_share",
            "the rank method pca_variance"},
           {options.additive_noise.has_value(),
            weighted || solver == Solver::kNgmca, "additive_noise",
            "a weighting or the solver ngmca"},
           {options.multiplicative_noise.has_value(), weighted,
            "multiplicative_noise", "a weighting"},
           {options.weight_smoothing_rows.has_value(), weighted,
            "weight_smoothing_rows", "a weighting"},
           {options.alpha.has_value(), weighting == Weighting::kDubroca,
            "alpha", "the weighting dubroca"},
           {options.constrained(),
            solver == Solver::kHals || solver == Solver::kWeightedHals,
            "a sparsity penalty, single_peaked or profile_smoothing_rows",
            "the solver hals or weighted_hals"},
           {options.simplest_spectra,
            (solver == Solver::kHals || solver == Solver::kWeightedHals ||
             solver == Solver::kAnls) &&
                !options.constrained() && !options.fix_amounts &&
                !options.fix_spectra,
            "simplest_spectra",
            "the solver hals, weighted_hals or anls, without penalties, shapes "
            "or fixed components"},
           {options.target_sparsity.has_value(), solver == Solver::kSparseHals,
            "target_sparsity", "the solver sparse_hals"},
           {options.snmf_beta.has_value(), solver == Solver::kSnmf, "snmf_beta",
            "the solver snmf"},
           {options.nsnmf_theta.has_value(), solver == Solver::kNsnmf,
            "nsnmf_theta", "the solver nsnmf"},
           {options.threshold_sigmas.has_value(), IsNgmca(solver),
            "threshold_sigmas", "one of the ngmca solvers"},
           {options.outlier_sigmas.has_value(), solver == Solver::kNgmcaRobust,
            "outlier_sigmas", "the solver ngmca_robust"},
           {options.fix_amounts || options.fix_spectra,
            solver != Solver::kNsnmf && solver != Solver::kSnmf,
            "holding components fixed",
            "a solver other than nsnmf and snmf, whose penalties tie the "
            "components together"}}) {
    if (rule.given && !rule.applies) {
      return OptionConflictError(
          absl::StrCat(rule.option, " needs ", rule.needs,
                       ". Choose that, or leave the option out."));
    }
  }
  return absl::OkStatus();
}

}  // namespace unmix
