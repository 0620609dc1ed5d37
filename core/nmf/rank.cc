#include "core/nmf/rank.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "core/base/errors.h"
#include "core/base/seed.h"
#include "core/base/status_macros.h"
#include "core/nmf/algebra/pca.h"
#include "core/nmf/algebra/truncated_svd.h"
#include "core/nmf/quick_fit.h"

namespace unmix {
namespace {

// How well `other` repeats `reference`: the mean correlation of each reference
// component with its best match, less for every match that two of them share.
double Agreement(const arma::mat& reference, const arma::mat& other) {
  arma::mat correlations = arma::cor(other, reference);
  correlations.replace(arma::datum::nan, -1);
  const auto distinct = static_cast<double>(
      arma::unique(arma::index_max(correlations)).eval().size());
  const auto rank = static_cast<double>(reference.n_cols);
  return arma::mean(arma::max(correlations)) * distinct * (distinct - 1) /
         (rank * (rank - 1));
}

absl::StatusOr<double> Concordance(const Problem& problem, int rank,
                                   uint64_t seed, Context& context) {
  // Enough runs for a steady mean. They are short, since each rank takes them
  // all.
  constexpr size_t kRandomRuns = 20;
  constexpr int kIterations = 50;
  // Smaller relative errors count alike, or among exact fits the chance of
  // convergence would decide.
  constexpr double kLeastError = 1e-3;
  UNMIX_ASSIGN_OR_RETURN(
      const std::vector<Solution> runs,
      ParallelMap<Solution>(context, 1 + kRandomRuns, [&](size_t i) {
        return QuickFit(problem, rank, i == 0 ? Start::kNndsvd : Start::kRandom,
                        kIterations, SeedFor(seed, i), context);
      }));
  double product = 1;
  for (const Side side : {Side::kAmounts, Side::kSpectra}) {
    double sum = 0;
    for (size_t i = 1; i <= kRandomRuns; ++i)
      sum += Agreement(runs[0].factors[side], runs[i].factors[side]);
    product *= std::max(sum / kRandomRuns, 0.0);
  }
  return std::sqrt(product) / std::max(runs[0].losses.back(), kLeastError);
}

// Fogel et al. (2023): the first rank after which the concordance falls twice.
absl::StatusOr<RankChoice> RankByConcordance(const Problem& problem,
                                             const NmfOptions& options,
                                             Context& context) {
  const int highest = static_cast<int>(std::min<arma::uword>(
      {problem.x().n_rows, problem.x().n_cols, options.max_rank + 2ULL}));
  RankChoice choice;
  auto& curve = choice.curve;
  for (int rank = 2; rank <= highest; ++rank) {
    UNMIX_RETURN_IF_ERROR(
        context.Report({kRankStage, static_cast<double>(rank - 2) / highest}));
    UNMIX_ASSIGN_OR_RETURN(
        const double value,
        Concordance(problem, rank, SeedFor(options.seed, rank), context));
    curve.push_back({rank, value});
    if (rank >= 4 && curve.rbegin()[2].value > curve.rbegin()[1].value &&
        curve.rbegin()[1].value > value) {
      choice.rank = rank - 2;
      return choice;
    }
  }
  if (!curve.empty())
    choice.rank =
        std::min(options.max_rank,
                 std::ranges::max(curve, {}, &RankChoice::Point::value).rank);
  choice.warnings.push_back(
      absl::StrCat("The concordance has no clear peak, so rank ", choice.rank,
                   " is a guess. Look at the rank curve, or give the rank."));
  return choice;
}

// The fewest principal components that hold the wanted share of the variance.
absl::StatusOr<RankChoice> RankByPcaVariance(const Problem& problem,
                                             const NmfOptions& options,
                                             Context& context) {
  if (problem.weighted()) {
    return OptionConflictError(
        "pca_variance cannot allow for missing cells or weights. Use the rank "
        "method cross_validation.");
  }
  const arma::mat centred = problem.x().each_row() - arma::mean(problem.x());
  const double total = arma::dot(centred, centred);
  RankChoice choice;
  // All rows are the same, but for rounding.
  if (total <= kRoundingVariance * problem.x().n_elem) return choice;
  UNMIX_ASSIGN_OR_RETURN(
      const Svd svd,
      TruncatedSvd(Operand<double>(centred, Operand<double>::Storage::kDense),
                   options.max_rank, options.seed, context));
  const arma::vec shares = arma::cumsum(arma::square(svd.values)) / total;
  for (int rank = 1; std::cmp_less_equal(rank, shares.size()); ++rank)
    choice.curve.push_back({rank, shares[rank - 1]});
  const arma::uvec enough =
      arma::find(shares >= *options.variance_share - kVarianceShareSlack, 1);
  choice.rank =
      static_cast<int>(enough.empty() ? shares.size() : enough[0] + 1);
  if (enough.empty()) {
    choice.warnings.push_back(absl::StrCat(
        choice.rank, " principal components hold less than the variance share ",
        *options.variance_share, ". Raise max_rank, or give the rank."));
  }
  return choice;
}

}  // namespace

absl::StatusOr<RankChoice> ChooseRank(const Problem& problem,
                                      const NmfOptions& options,
                                      Context& context) {
  UNMIX_RETURN_IF_ERROR(context.Report({kRankStage}));
  if (options.rank_method == RankMethod::kConcordance)
    return RankByConcordance(problem, options, context);
  if (options.rank_method == RankMethod::kPcaVariance)
    return RankByPcaVariance(problem, options, context);
  return RankByCrossValidation(problem, options, context);
}

}  // namespace unmix
