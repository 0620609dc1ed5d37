// What holds for every solver.

#include "tests/core/matrices.h"

namespace unmix::test {
namespace {

class EverySolver : public ::testing::TestWithParam<Solver> {
 protected:
  static NmfOptions Options(int rank, int iterations) {
    NmfOptions options = With(GetParam(), rank);
    options.max_iterations = iterations;
    return options;
  }

  static arma::mat Noisy(const Factors& truth, uint64_t seed) {
    return WithNoise(truth.Product(), 0.002, 0.01, seed);
  }
};

INSTANTIATE_TEST_SUITE_P(
    Solvers, EverySolver, ::testing::ValuesIn([] {
      std::vector<Solver> solvers;
      for (const SolverTraits& traits : AllSolvers())
        solvers.push_back(traits.solver);
      return solvers;
    }()),
    [](const auto& info) {
      return std::string(AllSolvers()[static_cast<size_t>(info.param)].name);
    });

TEST_P(EverySolver, RecoversKnownFactors) {
  for (const uint64_t seed : {1, 2, 3}) {
    const Factors truth = Mixtures(40, 90, 3, seed);
    NmfOptions options = Options(3, 500);
    // Both would otherwise be sparser than these factors are.
    if (GetParam() == Solver::kNsnmf) options.nsnmf_theta = 0.05;
    if (GetParam() == Solver::kSparseHals) options.target_sparsity = 0.45;
    const NmfResult result = Fit({Noisy(truth, seed)}, options);
    EXPECT_GT(WorstCosine(truth.spectra, result.solution.factors.spectra), 0.98)
        << seed;
    EXPECT_GT(WorstCosine(truth.amounts, result.solution.factors.amounts), 0.98)
        << seed;
  }
}

TEST_P(EverySolver, Descends) {
  const Solver solver = GetParam();
  for (const uint64_t seed : {1, 2, 3}) {
    NmfOptions options = Options(4, 100);
    options.tolerance = 0;
    options.start = Start::kRandom;
    options.seed = seed;
    // With no zeros to reach there is no penalty to adjust, which would move
    // the objective.
    if (solver == Solver::kSparseHals) options.target_sparsity = 0;
    const NmfResult result =
        Fit({Noisy(Mixtures(30, 50, 6, seed), seed)}, options);
    const std::vector<double>& losses = result.solution.losses;
    ASSERT_EQ(losses.size(), 100);
    // nGMCA descends once its threshold is held. nsNMF's rescaling promises
    // only a trend.
    const size_t first = result.options.threshold_sigmas ? 82 : 1;
    const double slack = solver == Solver::kNsnmf  ? 1e-2
                         : solver == Solver::kHals ? 1e-5
                                                   : 1e-10;
    for (size_t i = first; i < losses.size(); ++i)
      ASSERT_LE(losses[i], losses[i - 1] * (1 + slack)) << seed << " " << i;
    EXPECT_LT(losses.back(), losses[first - 1]);
  }
}

TEST_P(EverySolver, IsNonNegativeAndIndependentOfUnitAndThreads) {
  for (const uint64_t seed : {1, 2, 3}) {
    // Wide enough for several blocks.
    const arma::mat x =
        Noisy(Mixtures(8 + seed, seed == 1 ? 4200 : 30 * seed, 2, seed), seed);
    NmfOptions options = Options(2, 25);
    options.seed = seed;
    options.restarts = seed == 3 ? 3 : 1;
    const Factors plain = Fit({x}, options).solution.factors;
    EXPECT_GE(std::min(plain.amounts.min(), plain.spectra.min()), 0);
    TwoThreads threads;
    const Factors threaded =
        Value(FitNmf({x}, options, threads)).solution.factors;
    EXPECT_TRUE(
        arma::approx_equal(threaded.amounts, plain.amounts, "absdiff", 0));
    EXPECT_TRUE(
        arma::approx_equal(threaded.spectra, plain.spectra, "absdiff", 0));
    for (const double unit : {3e-150, 7e150}) {
      const Factors scaled = Fit({unit * x}, options).solution.factors;
      EXPECT_LT(arma::abs(scaled.Product() / unit - plain.Product()).max(),
                1e-3)
          << seed;
    }
  }
}

TEST_P(EverySolver, CopesWithZeroRowsRankOneTheHighestRankAndCollapse) {
  arma::mat x = Mixtures(5, 8, 4, 1).Product();
  x.row(2).zeros();
  x.col(0).zeros();
  for (const auto& [matrix, rank] : std::vector<std::pair<arma::mat, int>>{
           {x, 1},
           {x, 5},
           {x.t(), 5},
           {arma::ones(4, 4), 4},
           {arma::ones(1, 1), 1},
           {arma::eye(6, 1), 1},
           {arma::eye(30, 30).eval().head_rows(25), 3}}) {
    SCOPED_TRACE(::testing::Message()
                 << matrix.n_rows << " x " << matrix.n_cols << " at " << rank);
    const NmfResult result = Fit({matrix}, Options(rank, 60));
    const Factors& factors = result.solution.factors;
    EXPECT_TRUE(factors.amounts.is_finite() && factors.spectra.is_finite());
    EXPECT_NEAR(result.relative_error,
                arma::norm(matrix - factors.Product(), "fro") /
                    arma::norm(matrix, "fro"),
                1e-6);
    // Itakura-Saito hardly minds a model that is too high.
    EXPECT_LE(result.relative_error,
              GetParam() == Solver::kMuIs ? 3 : 1 + 1e-6);
  }
  EXPECT_LT(Fit({x}, Options(2, 200)).solution.factors.amounts.row(2).max(),
            0.01);
}

TEST_P(EverySolver, LeavesMissingCellsOutAndPredictsThem) {
  const Factors truth = {SparseFactor(40, 2, 1) + 0.1,
                         SparseFactor(60, 2, 2) + 0.1};
  arma::mat x = Noisy(truth, 4);
  const arma::uvec missing = arma::find(Normal(arma::size(x), 5) > 0.8);
  x(missing).fill(arma::datum::nan);
  NmfOptions options = Options(2, 400);
  if (GetParam() == Solver::kNsnmf) options.nsnmf_theta = 0;
  const NmfResult result = Fit({x}, options);
  EXPECT_EQ(result.missing_cells, missing.size());
  const arma::vec expected = truth.Product().eval()(missing);
  EXPECT_LT(
      arma::norm(result.solution.factors.Product().eval()(missing) - expected) /
          arma::norm(expected),
      0.08);
}

TEST_P(EverySolver, QuantifiesAgainstFixedSpectraAndFindsTheRest) {
  const Factors truth = Mixtures(30, 80, 3, 6);
  NmfOptions options = Options(3, 500);
  options.fix_spectra = true;
  const NmfInput input = {
      Noisy(truth, 6), {}, {{}, 250 * truth.spectra.head_cols(2)}};
  if (GetParam() == Solver::kNsnmf || GetParam() == Solver::kSnmf) {
    EXPECT_THAT(Validate(options), Fails("INVALID_OPTION", "other than nsnmf"));
    return;
  }
  const Factors found = Fit(input, options).solution.factors;
  EXPECT_TRUE(arma::approx_equal(found.spectra.head_cols(2),
                                 input.given.spectra, "absdiff", 0));
  EXPECT_LT(arma::norm(250 * found.amounts.head_cols(2) -
                       truth.amounts.head_cols(2)) /
                arma::norm(truth.amounts),
            0.15);
  EXPECT_GT(WorstCosine(truth.spectra, found.spectra), 0.98);
}

TEST_P(EverySolver, StopsWhenCancelled) {
  CancelAtStage context("factorizing");
  EXPECT_TRUE(absl::IsCancelled(
      FitNmf({SparseFactor(9, 9, 9)}, Options(2, 50), context).status()));
}

}  // namespace
}  // namespace unmix::test
