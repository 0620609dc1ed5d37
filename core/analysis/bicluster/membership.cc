#include "core/analysis/bicluster/membership.h"

#include <algorithm>
#include <random>
#include <vector>

#include "core/base/seed.h"
#include "core/base/status_macros.h"
#include "core/nmf/algebra/projection.h"
#include "core/nmf/nmf.h"
#include "core/stats/random_indices.h"

namespace unmix {
namespace {

// 1 for a member and 0 for the rest, with a column for each of `amounts`.
arma::mat MemberMarksOf(const arma::mat& amounts, Threshold method) {
  arma::mat marks(arma::size(amounts));
  for (arma::uword k = 0; k < amounts.n_cols; ++k) {
    for (const size_t i :
         MembersOf(amounts.col(k), method, /*by_roots=*/false).members)
      marks(i, k) = 1;
  }
  return marks;
}

// Empty if there is nothing above zero.
absl::StatusOr<Factors> RoughFactorsOf(arma::mat x, arma::uword rank,
                                       uint64_t seed, Context& context) {
  // Members settle long before the fit does.
  constexpr int kIterations = 100;
  constexpr double kTolerance = 1e-3;
  if (!arma::any(arma::vectorise(x) > 0)) return Factors();
  NmfOptions options;
  options.rank = std::min({rank, x.n_rows, x.n_cols});
  options.max_iterations = kIterations;
  options.tolerance = kTolerance;
  options.seed = seed;
  InnerContext silent(context);
  UNMIX_ASSIGN_OR_RETURN(
      NmfResult fit,
      FitNmf({.x = std::move(x), .keeps_negative = true}, options, silent));
  return std::move(fit.solution.factors);
}

}  // namespace

Membership MembersOf(const arma::vec& scores, Threshold method, bool by_roots) {
  const arma::vec positive = NonNegative(scores);
  const arma::vec values = by_roots ? arma::sqrt(positive) : positive;
  const double threshold =
      ChooseThreshold({values.begin(), values.end()}, method);
  Membership membership = {by_roots ? threshold * threshold : threshold, {}};
  // Equal scores above zero are all in.
  if (scores.min() == scores.max() && scores[0] > 0) membership.threshold = 0;
  for (const arma::uword i :
       arma::stable_sort_index(scores, "descend").eval()) {
    if (scores[i] > membership.threshold) membership.members.push_back(i);
  }
  return membership;
}

absl::StatusOr<arma::vec> StabilityOfBiclusters(const arma::mat& x,
                                                const arma::mat& amounts,
                                                const BiclusterOptions& options,
                                                Context& context) {
  // Of a side. It bounds the time, and more would show nothing new.
  constexpr arma::uword kMaxItems = 2000;
  const arma::mat marks = MemberMarksOf(amounts, options.threshold);
  UNMIX_ASSIGN_OR_RETURN(
      const std::vector<arma::vec> draws,
      ParallelMap<arma::vec>(
          context, kStabilityDraws,
          [&](size_t draw) -> absl::StatusOr<arma::vec> {
            std::mt19937_64 random(SeedFor(options.seed, draw));
            const auto two_thirds = [&](arma::uword size) -> arma::uvec {
              return arma::sort(RandomIndices(
                  size, std::min((2 * size + 2) / 3, kMaxItems), random));
            };
            const arma::mat columns = x.cols(two_thirds(x.n_cols));
            UNMIX_ASSIGN_OR_RETURN(
                const Factors part,
                RoughFactorsOf(columns.rows(two_thirds(x.n_rows)),
                               amounts.n_cols, random(), context));
            if (part.rank() == 0) return arma::vec(amounts.n_cols);
            InnerContext silent(context);
            const arma::mat again = MemberMarksOf(
                AmountsIn(columns, part.spectra, silent), options.threshold);
            const arma::mat shared = marks.t() * again;
            arma::mat either = -shared;
            either.each_col() += arma::sum(marks).t();
            either.each_row() += arma::sum(again);
            return arma::vec(arma::max(
                shared / arma::clamp(either, 1, arma::datum::inf), 1));
          }));
  arma::vec mean(amounts.n_cols);
  for (const arma::vec& one : draws) mean += one / kStabilityDraws;
  return mean;
}

}  // namespace unmix
