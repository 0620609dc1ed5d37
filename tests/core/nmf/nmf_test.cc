// Weights, restarts and the choice of rank.

#include "core/nmf/nmf.h"

#include <cstdint>

#include "tests/core/matrices.h"

namespace unmix::test {
namespace {

using ::testing::Contains;
using ::testing::DoubleNear;
using ::testing::HasSubstr;
using ::testing::Pointwise;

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

TEST(Quality, SharesAddUp) {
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

TEST(Rank, OneMissingCellChangesNothingWhereTheTailsAreHeavy) {
  const arma::mat levels = arma::exp(2 * Normal(arma::size(1, 150), 4));
  arma::mat x = Mixtures(40, 150, 6, 1).Product().eval().each_row() % levels;
  x %= arma::exp(0.15 * Normal(arma::size(x), 5));
  const int whole = *Fit({x}, {}).options.rank;
  EXPECT_GT(whole, 1);
  for (const arma::uword cell : {0, 1234, 4321}) {
    arma::mat holed = x;
    holed(cell) = arma::datum::nan;
    EXPECT_EQ(Fit({holed}, {}).options.rank, whole) << cell;
  }
}

TEST(SimplestSpectra, FreeASpikedCompoundFromWhatAllSamplesHold) {
  // A background without zeros, which could take in any share of the compound.
  Factors truth = {arma::abs(Normal(arma::size(30, 2), 1)) + 1,
                   arma::abs(Normal(arma::size(200, 2), 2)) + 0.3};
  truth.spectra.col(1).zeros();
  truth.spectra.col(1).head(5).fill(8);
  const arma::mat x = WithNoise(truth.Product(), 0.02, 0, 3);
  NmfOptions options = With(Solver::kHals, 2);
  const auto cosines = [&](const NmfResult& fit) -> arma::vec {
    return arma::normalise(fit.solution.factors.spectra).t() *
           arma::normalise(truth.spectra.col(1));
  };
  const NmfResult plain = Fit({x}, options);
  options.simplest_spectra = true;
  const NmfResult simplest = Fit({x}, options);
  EXPECT_LT(cosines(plain).max(), 0.98);
  EXPECT_GT(cosines(simplest).max(), 0.995);
  EXPECT_LT(simplest.relative_error, 1.05 * plain.relative_error);
  EXPECT_LT(simplest.determined.at(cosines(simplest).index_max()), 0.98);
  options.rank = 3;
  EXPECT_THAT(
      Fit({WithNoise(Mixtures(30, 40, 3, 1).Product(), 1e-3, 0, 1)}, options)
          .determined,
      ::testing::Each(::testing::Gt(0.99)));
}

TEST(Snmf, ItsOwnPenaltyKeepsAWeakSource) {
  Factors truth = Mixtures(40, 80, 3, 1);
  truth.amounts.col(2) *= 0.02;
  const arma::mat x = WithNoise(truth.Product(), 1e-4, 0, 1);
  NmfOptions options = With(Solver::kSnmf, 3);
  const auto worst = [&] {
    return WorstCosine(truth.spectra,
                       Fit({x, {}, truth}, options).solution.factors.spectra);
  };
  EXPECT_GT(worst(), 0.99);
  options.snmf_beta = 0.01;
  EXPECT_LT(worst(), 0.9);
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

}  // namespace
}  // namespace unmix::test
