#include "core/analysis/factorize.h"

#include <armadillo>
#include <random>

#include "tests/core/support.h"

namespace unmix::test {
namespace {

using ::testing::Contains;
using ::testing::HasSubstr;

// Half zeros, which makes the factorization of their product unique.
arma::mat SparseFactor(int rows, int columns, uint64_t seed) {
  std::mt19937_64 random(seed);
  std::uniform_real_distribution<double> uniform(-1, 1);
  return arma::mat(rows, columns).imbue([&] {
    return std::max(0.0, uniform(random));
  });
}

Table ToTable(const arma::mat& x) {
  const arma::mat by_row = x.t();
  return {NumberedNames("r", x.n_rows),
          NumberedNames("c", x.n_cols),
          {by_row.begin(), by_row.end()}};
}

arma::mat ToMatrix(const Table& table) {
  return arma::mat(table.values.data(), table.columns(), table.rows()).t();
}

absl::StatusOr<FactorizeResult> Solve(const arma::mat& x,
                                      std::optional<int> rank,
                                      FactorizeOptions options = {}) {
  Context context;
  options.rank = rank;
  return Factorize(ToTable(x), options, context);
}

TEST(Factorize, RecoversKnownSpectraInTheUnitsOfTheInput) {
  const arma::mat spectra = SparseFactor(4, 200, 1);
  const arma::mat x =
      1e3 * SparseFactor(50, 4, 2) * spectra + SparseFactor(50, 200, 3);
  const FactorizeResult result = Value(Solve(x, 4));
  const arma::mat amounts = ToMatrix(result.amounts);
  const arma::mat found = ToMatrix(result.spectra);
  EXPECT_GT(
      arma::max(
          arma::normalise(spectra, 2, 1) * arma::normalise(found, 2, 1).t(), 1)
          .eval()
          .min(),
      0.9999);
  EXPECT_GE(std::min(amounts.min(), found.min()), 0);
  EXPECT_NEAR(result.relative_error,
              arma::norm(x - amounts * found, "fro") / arma::norm(x, "fro"),
              1e-9);
  EXPECT_LT(result.relative_error, 0.002);
  EXPECT_EQ(result.stop_reason, StopReason::kConverged);
  EXPECT_EQ(result.amounts.row_names.back(), "r50");
  EXPECT_EQ(result.spectra.column_names.back(), "c200");
}

TEST(Factorize, ChoosesTheRank) {
  for (const int rank : {1, 2, 5}) {
    const arma::mat x = ((0.1 + SparseFactor(60, rank, 4)) *
                         (0.1 + SparseFactor(rank, 150, 5))) %
                        (1 + 0.05 * SparseFactor(60, 150, 6));
    EXPECT_EQ(Value(Solve(x, std::nullopt)).options.rank, rank);
  }
}

TEST(Factorize, GivesTheSameSpectraInAnyUnit) {
  const arma::mat x = SparseFactor(20, 30, 7);
  const arma::mat plain = ToMatrix(Value(Solve(x, 3)).spectra);
  for (const double unit : {1e-200, 1e200}) {
    EXPECT_LT(
        arma::abs(ToMatrix(Value(Solve(unit * x, 3)).spectra) - plain).max(),
        1e-3);
  }
}

TEST(Factorize, CopesWithZeroRowsAndWithRanksAtTheLimits) {
  arma::mat x = SparseFactor(5, 8, 8);
  x.row(2).zeros();
  x.col(0).zeros();
  for (const int rank : {1, 5}) {
    const arma::mat amounts = ToMatrix(Value(Solve(x, rank)).amounts);
    EXPECT_TRUE(amounts.is_finite());
    EXPECT_LT(amounts.row(2).max(), 1e-9);
  }
  EXPECT_LT(Value(Solve(x, 5)).relative_error, 0.01);
  EXPECT_LT(Value(Solve(arma::ones(1, 1), std::nullopt)).relative_error, 1e-6);
  EXPECT_LT(Value(Solve(arma::ones(4, 4), 4)).relative_error, 1e-6);
}

TEST(Factorize, RunsEveryIterationAtToleranceZero) {
  FactorizeOptions options;
  options.max_iterations = 77;
  options.tolerance = 0;
  const FactorizeResult result = Value(Solve(arma::ones(3, 3), 1, options));
  EXPECT_EQ(result.iterations, 77);
  EXPECT_EQ(result.stop_reason, StopReason::kIterationLimit);
}

TEST(Factorize, CountsNegativeCells) {
  EXPECT_THAT(Value(Solve({{1, -1}, {2, 3}}, 1)).warnings,
              Contains(HasSubstr("set to zero: 1 of 4")));
}

TEST(Factorize, RefusesWhatItCannotSolve) {
  EXPECT_THAT(Solve(arma::ones(3, 9), 4),
              Fails("INVALID_OPTION", "rank is 4 but must be at most 3"));
  EXPECT_THAT(Solve(arma::ones(3, 9), 0), Fails("INVALID_OPTION", "rank is 0"));
  EXPECT_THAT(Solve(arma::zeros(3, 9), 1),
              Fails("UNSUITABLE_DATA", "no cell is above zero"));
  EXPECT_THAT(Solve({{1, 2}, {arma::datum::inf, 3}}, 1),
              Fails("UNSUITABLE_DATA", "row 2, column 1"));
}

TEST(Factorize, StopsWhenCancelled) {
  CancelAtStage context("factorizing");
  EXPECT_TRUE(absl::IsCancelled(
      Factorize(ToTable(SparseFactor(9, 9, 9)), {}, context).status()));
}

}  // namespace
}  // namespace unmix::test
