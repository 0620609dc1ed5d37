// What is particular to one solver, start, constraint or choice of rank.

#include <hwy/targets.h>

#include "core/nmf/algebra/nnls.h"
#include "core/nmf/algebra/shape_constraints.h"
#include "core/nmf/solvers/noise.h"
#include "core/nmf/solvers/start.h"
#include "tests/core/matrices.h"

namespace unmix::test {
namespace {

using ::testing::Contains;
using ::testing::DoubleNear;
using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::Pointwise;

TEST(Hals, ReachesDoublePrecisionOnEveryInstructionSet) {
  const arma::mat x = Mixtures(37, 101, 5, 1).Product();
  for (const int64_t target : hwy::SupportedAndGeneratedTargets()) {
    hwy::SetSupportedTargetsForTest(target);
    EXPECT_LT(Fit({x}, With(Solver::kHals, 5)).relative_error, 1e-6)
        << hwy::TargetName(target);
  }
  hwy::SetSupportedTargetsForTest(0);
}

TEST(Hals, SpareIterationsFindALowerMinimum) {
  // Started on the two weaker of three blocks, it is at a local minimum.
  const arma::mat x =
      arma::kron(arma::diagmat(arma::vec{1, 2, 3}), arma::ones(4, 4));
  const NmfInput input = {x, {}, {x.cols(arma::uvec{0, 4}), {}}};
  NmfOptions options = With(Solver::kHals, 2);
  EXPECT_NEAR(Fit(input, options).relative_error, std::sqrt(9.0 / 14), 1e-6);
  options.tolerance = 0;
  options.max_iterations = 100;
  EXPECT_NEAR(Fit(input, options).relative_error, std::sqrt(1.0 / 14), 1e-6);
}

TEST(Products, SparseStorageGivesTheDenseProduct) {
  const arma::mat x = NonNegative(Normal(arma::size(700, 300), 1) - 1.6);
  const Operand<double> sparse(x, Operand<double>::Storage::kWhicheverIsFaster);
  ASSERT_TRUE(sparse.sparse());
  Context context;
  for (const arma::uword rank : {1, 3, 4, 7, 8, 21}) {
    const Factors f = Mixtures(700, 300, rank, rank);
    EXPECT_LT(arma::abs(sparse.Multiply(Side::kAmounts, f.spectra, context) -
                        x * f.spectra)
                  .max(),
              1e-12);
    EXPECT_LT(arma::abs(sparse.Multiply(Side::kSpectra, f.amounts, context) -
                        x.t() * f.amounts)
                  .max(),
              1e-12);
  }
  const Factors truth = {NonNegative(Normal(arma::size(200, 5), 2) - 1.2),
                         NonNegative(Normal(arma::size(150, 5), 3) - 1.2)};
  ASSERT_TRUE(Problem(truth.Product()).single().sparse());
  EXPECT_GT(
      WorstCosine(truth.spectra, Fit({truth.Product()}, With(Solver::kHals, 5))
                                     .solution.factors.spectra),
      0.9999);
}

TEST(Nnls, MeetsTheOptimalityConditionsFromAnyGuess) {
  NnlsSolver solver;
  for (uint64_t seed = 0; seed < 50; ++seed) {
    const arma::mat a = Normal(arma::size(5 + seed % 10, 8), seed) + 1;
    const arma::vec y = Normal(arma::size(a.n_rows, 1), seed + 100) + 1;
    arma::vec h = SparseFactor(8, 1, seed);
    solver.Solve(a.t() * a, a.t() * y, h);
    const arma::vec gradient = a.t() * (a * h - y);
    EXPECT_GE(h.min(), 0);
    EXPECT_GT(gradient.min(), -1e-6) << seed;
    EXPECT_LT(arma::abs(gradient % h).max(), 1e-6) << seed;
  }
}

double ZerosInSpectra(const arma::mat& x, const NmfOptions& options) {
  return ShareOfZeros(Fit({x}, options).solution.factors.spectra);
}

TEST(Sparsity, EachSparseSolverGivesMoreZerosThanThePlainOne) {
  const arma::mat x = WithNoise(Mixtures(40, 200, 3, 1).Product(), 0.02, 0, 1);
  const double plain = ZerosInSpectra(x, With(Solver::kHals, 3));
  for (const Solver solver : {Solver::kSnmf, Solver::kNsnmf, Solver::kNgmca}) {
    EXPECT_GT(ZerosInSpectra(x, With(solver, 3)), plain + 0.1)
        << static_cast<int>(solver);
  }
  NmfOptions options = With(Solver::kSparseHals, 3);
  for (const double target : {0.6, 0.8}) {
    options.target_sparsity = target;
    EXPECT_NEAR(ZerosInSpectra(x, options), target, 0.02);
  }
}

TEST(Sparsity, APenaltyDescendsBitesOnItsOwnFactorAndIgnoresTheRowCount) {
  const arma::mat x = WithNoise(Mixtures(40, 60, 3, 1).Product(), 0.02, 0, 1);
  const Factors plain = Fit({x}, With(Solver::kHals, 3)).solution.factors;
  for (const Side side : {Side::kAmounts, Side::kSpectra}) {
    NmfOptions options = With(Solver::kHals, 3);
    (side == Side::kAmounts ? options.amounts_sparsity
                            : options.spectra_sparsity) = 0.1;
    const Solution sparse = Fit({x}, options).solution;
    EXPECT_GT(ShareOfZeros(sparse.factors[side]),
              ShareOfZeros(plain[side]) + 0.2);
    for (size_t i = 1; i < sparse.losses.size(); ++i)
      ASSERT_LE(sparse.losses[i], sparse.losses[i - 1] * (1 + 1e-10));
    EXPECT_LT(
        arma::abs(
            Fit({arma::repmat(x, 4, 1)}, options).solution.factors.spectra -
            sparse.factors.spectra)
            .max(),
        0.01);
  }
}

TEST(Shape, FitsAreTheLeastSquaresOnes) {
  EXPECT_THAT(FitSinglePeak({-1, 2, 1, 5, 1, 4}, {1, 1, 1, 1, 2, 1}),
              ElementsAre(0, 1.5, 1.5, 5, 2, 2));
  EXPECT_THAT(FitSmooth({1, 3, 5, 7}, {1, 2, 1, 3}, 50),
              Pointwise(DoubleNear(1e-9), {1, 3, 5, 7}));
  EXPECT_THAT(FitSmooth({0, 7, 0}, {1, 1, 1}, 1),
              Pointwise(DoubleNear(1e-9), {2, 3, 2}));
}

TEST(Shape, ProfilesComeOutSinglePeakedOrSmoothAndTruer) {
  const Factors truth = Chromatogram(3, 1.5, 1);
  const arma::mat x = WithNoise(truth.Product(), 5e4, 0.1, 1);
  const double plain = WorstCosine(
      truth.amounts, Fit({x}, With(Solver::kHals, 3)).solution.factors.amounts);
  NmfOptions options = With(Solver::kHals, 3);
  options.single_peaked = true;
  const arma::mat peaked = Fit({x}, options).solution.factors.amounts;
  peaked.each_col([](const arma::vec& profile) {
    const auto* top = profile.begin() + profile.index_max();
    EXPECT_TRUE(std::is_sorted(profile.begin(), top) &&
                std::is_sorted(top, profile.end(), std::greater()));
  });
  EXPECT_GT(WorstCosine(truth.amounts, peaked), plain);
  options.single_peaked = false;
  options.profile_smoothing_rows = 3;
  const arma::mat smooth = Fit({x}, options).solution.factors.amounts;
  EXPECT_GT(WorstCosine(truth.amounts, smooth), plain);
  EXPECT_LT(arma::norm(arma::diff(smooth, 2), "fro"),
            arma::norm(arma::diff(peaked, 2), "fro") / 2);
}

TEST(Noise, IsEstimatedFromATimeSeriesAndFromUnorderedRows) {
  const NmfOptions over_time =
      Fit({WithNoise(Chromatogram(5, 2, 1).Product(), 2000, 0.05, 1)},
          With(Solver::kWeightedHals, 5))
          .options;
  EXPECT_EQ(over_time.weight_smoothing_rows, 5);
  EXPECT_NEAR(*over_time.additive_noise, 2000, 200);
  EXPECT_NEAR(*over_time.multiplicative_noise, 0.05, 0.008);
  const NmfOptions unordered =
      Fit({WithNoise(Mixtures(100, 300, 3, 1).Product(), 0.005, 0.05, 1)},
          With(Solver::kWeightedHals, 3))
          .options;
  EXPECT_EQ(unordered.weight_smoothing_rows, 0);
  EXPECT_NEAR(*unordered.additive_noise, 0.005, 0.002);
  EXPECT_NEAR(*unordered.multiplicative_noise, 0.05, 0.008);
}

TEST(Weights, FindWeakSourcesThatThePlainFitSpendsOnNoise) {
  const Factors truth = Chromatogram(4, 6, 2);
  const arma::mat x = WithNoise(truth.Product(), 50, 0.1, 2);
  EXPECT_LT(
      WorstCosine(truth.spectra,
                  Fit({x}, With(Solver::kHals, 4)).solution.factors.spectra),
      0.5);
  for (const Solver solver :
       {Solver::kWeightedHals, Solver::kNgmcaStochastic}) {
    EXPECT_GT(WorstCosine(truth.spectra,
                          Fit({x}, With(solver, 4)).solution.factors.spectra),
              0.99);
  }
}

TEST(Weights, TheUsersOwnSetCellsAside) {
  const Factors truth = Mixtures(20, 30, 2, 1);
  NmfInput input = {truth.Product(), arma::ones(20, 30)};
  input.x(3, 4) = 1e9;
  input.weights(3, 4) = 0;
  input.weights.row(7).zeros();
  NmfOptions options;
  options.restarts = 2;
  const NmfResult result = Fit(input, options);
  EXPECT_EQ(result.options.rank, 2);
  EXPECT_EQ(result.spread->mean.amounts.row(7).max(), 0);
  EXPECT_GT(WorstCosine(truth.spectra, result.solution.factors.spectra),
            0.9999);
  EXPECT_EQ(result.solution.factors.amounts.row(7).max(), 0);
  EXPECT_THAT(result.warnings,
              Contains(HasSubstr("Rows without a cell to fit")));
}

TEST(Weights, DoNotTakeTheZerosUnderACutOffForCertain) {
  for (const uint64_t seed : {1, 2, 3, 4}) {
    const Factors truth = Chromatogram(4, 1.5, seed);
    arma::mat x = WithNoise(truth.Product(), 0, 0.05, seed);
    x.clean(2e4);
    for (const Solver solver :
         {Solver::kWeightedHals, Solver::kNgmcaStochastic}) {
      NmfOptions options = With(solver, 4);
      if (seed == 1) options.additive_noise = 0;
      EXPECT_LT(Fit({x}, options).relative_error, 0.1) << seed;
    }
  }
}

TEST(Sparsity, DoesNotBiasAmountsOfFixedSpectra) {
  const Factors truth = Mixtures(20, 30, 2, 1);
  NmfOptions options;
  options.fix_spectra = true;
  options.spectra_sparsity = 0.3;
  EXPECT_LT(arma::abs(Fit({truth.Product(), {}, {{}, truth.spectra}}, options)
                          .solution.factors.amounts -
                      truth.amounts)
                .max(),
            1e-6);
}

TEST(Rank, ABaselineHidesNoComponentAndKnownOnesCanBeAddedTo) {
  const Factors truth = Mixtures(60, 80, 3, 1);
  EXPECT_EQ(
      Fit({WithNoise(truth.Product() + 100, 0.02, 0, 1)}, {}).options.rank, 4);
  NmfOptions options;
  options.rank_method = RankMethod::kCrossValidation;
  EXPECT_EQ(Fit({truth.Product(), {}, {{}, truth.spectra.col(0)}}, options)
                .options.rank,
            3);
}

TEST(Ngmca, SurvivesASourceThatDiesInTheRefinement) {
  for (uint64_t seed = 0; seed < 20; ++seed) {
    const Factors truth = Mixtures(20, 15, 8, seed);
    NmfOptions options = With(Solver::kNgmcaStochastic, 8);
    options.max_iterations = 20;
    options.additive_noise = 0.5;
    EXPECT_TRUE(Fit({truth.Product(), {}, truth}, options)
                    .solution.factors.amounts.is_finite());
  }
}

TEST(Ngmca, TheRobustVersionSetsSpikesAside) {
  const Factors truth = Chromatogram(3, 2, 3);
  arma::mat x = WithNoise(truth.Product(), 2000, 0.03, 3);
  const arma::uvec spikes = arma::find(Normal(arma::size(x), 4) > 2.6);
  x(spikes) += 2e6;
  NmfOptions options = With(Solver::kNgmcaRobust, 3);
  options.weighting = Weighting::kNone;
  const NmfResult robust = Fit({x}, options);
  EXPECT_GT(WorstCosine(truth.spectra, robust.solution.factors.spectra), 0.99);
  EXPECT_GE(*robust.solution.outliers, spikes.size());
  EXPECT_LT(
      WorstCosine(truth.spectra,
                  Fit({x}, With(Solver::kNgmca, 3)).solution.factors.spectra),
      0.9);
  EXPECT_GT(
      WorstCosine(
          truth.spectra,
          Fit({x}, With(Solver::kNgmcaRobust, 3)).solution.factors.spectra),
      0.99);
}

TEST(Start, ThePurestEicsAreAlreadyTheProfiles) {
  const Factors truth = Chromatogram(4, 2, 5);
  Context context;
  const Factors start = Value(MakeStart(Problem(truth.Product() / 1e6),
                                        Start::kPurest, 4, {}, 0, context));
  EXPECT_GT(WorstCosine(truth.amounts, start.amounts), 0.95);
}

TEST(Start, FixedProfilesGiveSpectraInTheirScale) {
  const Factors truth = Chromatogram(3, 2, 6);
  NmfOptions options;
  options.fix_amounts = true;
  const Factors found =
      Fit({truth.Product(), {}, {truth.amounts, {}}}, options).solution.factors;
  EXPECT_TRUE(arma::approx_equal(found.amounts, truth.amounts, "absdiff", 0));
  EXPECT_LT(arma::abs(found.spectra - truth.spectra).max(), 1e-5);
}

TEST(Restarts, AgreeWhereTheSolutionIsUniqueAndSpreadWhereItIsNot) {
  Factors truth = Mixtures(30, 40, 3, 1);
  NmfOptions options = With(Solver::kHals, 3);
  options.restarts = 6;
  const NmfResult unique = Fit({truth.Product()}, options);
  EXPECT_LT(arma::abs(unique.spread->mean.Product() - truth.Product()).max(),
            1e-3);
  EXPECT_LT(
      arma::abs(unique.spread->mean.spectra - unique.solution.factors.spectra)
          .max(),
      1e-3);
  EXPECT_LT(unique.spread->standard_deviation.spectra.max(), 1e-3);
  truth = {truth.amounts + 0.5, truth.spectra + 0.5};
  EXPECT_GT(
      Fit({truth.Product()}, options).spread->standard_deviation.spectra.max(),
      0.02);
}

TEST(Quality, MatchingIsOptimalAndSharesAddUp) {
  // Greedy matching would pair the first reference with the first estimate.
  const std::vector<ComponentMatch> matches =
      MatchComponents(arma::eye(3, 2), {{0.8, 0.7}, {0.6, 0}, {0, 0.714}});
  EXPECT_EQ(matches[0].estimate, 1);
  EXPECT_NEAR(matches[1].cosine, 0.6, 1e-9);
  EXPECT_NEAR(matches[1].sdr_db, 10 * std::log10(0.36 / 0.64), 1e-9);
  const NmfResult result =
      Fit({arma::diagmat(arma::vec{1, 3, 2})}, With(Solver::kHals, 2));
  EXPECT_THAT(result.explained,
              Pointwise(DoubleNear(1e-6), {9.0 / 14, 4.0 / 14}));
}

TEST(Rank, CrossValidationIsRightNineTimesInTenFromOneToFifteen) {
  int right = 0;
  for (int trial = 0; trial < 30; ++trial) {
    const int rank = 1 + trial / 2;
    const arma::mat x = Mixtures(60, 120, rank, trial).Product();
    right += static_cast<int>(
        Fit({WithNoise(x, 0.1 * arma::mean(arma::mean(x)), 0.03, trial)}, {})
            .options.rank == rank);
  }
  EXPECT_GE(right, 27);
}

TEST(Rank, CrossValidationCopesWithNoiseExactDataAndMissingCells) {
  const NmfResult noise = Fit({Normal(arma::size(50, 80), 1)}, {});
  EXPECT_EQ(noise.options.rank, 1);
  EXPECT_THAT(noise.warnings, Contains(HasSubstr("looks like noise")));
  EXPECT_EQ(Fit({Mixtures(40, 50, 1, 1).Product()}, {}).options.rank, 1);
  EXPECT_EQ(Fit({Mixtures(40, 50, 4, 1).Product()}, {}).options.rank, 4);
  arma::mat holed = WithNoise(Mixtures(40, 50, 3, 2).Product(), 0.01, 0, 2);
  holed(arma::find(Normal(arma::size(holed), 3) > 1)).fill(arma::datum::nan);
  const NmfResult result = Fit({holed}, {});
  EXPECT_EQ(result.options.rank, 3);
  EXPECT_LT(result.rank_curve.at(2).value, result.rank_curve.at(1).value / 5);
}

TEST(Rank, EveryMethodGivesItsCurveAndNeedsNoSquareOfTheRows) {
  const arma::mat x = WithNoise(Mixtures(60, 50, 4, 1).Product(), 0.02, 0, 1);
  for (const RankMethod method :
       {RankMethod::kCrossValidation, RankMethod::kConcordance,
        RankMethod::kPcaVariance}) {
    NmfOptions options;
    options.rank_method = method;
    const NmfResult result = Fit({x}, options);
    EXPECT_EQ(result.options.rank, 4);
    EXPECT_GE(result.rank_curve.size(), 5);
    // A square of these rows would take 320 GB.
    options.max_rank = options.max_iterations.emplace(1);
    EXPECT_EQ(Fit({SparseFactor(200'000, 3, 1)}, options).options.rank, 1);
    EXPECT_EQ(Fit({arma::ones(1, 1)}, options).options.rank, 1);
  }
}

TEST(Options, ThoseThatDoNotApplyAreRefused) {
  NmfOptions options = With(Solver::kMu, 2);
  options.single_peaked = true;
  EXPECT_THAT(Validate(options),
              Fails("INVALID_OPTION", "needs the solver hals"));
  options = With(Solver::kHals, 2);
  options.alpha = 1;
  EXPECT_THAT(Validate(options),
              Fails("INVALID_OPTION", "alpha needs the weighting dubroca"));
}

}  // namespace
}  // namespace unmix::test
