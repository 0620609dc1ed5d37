// Chooses the rank by how well a fit predicts cells that it has not seen.

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <random>
#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "core/base/seed.h"
#include "core/base/status_macros.h"
#include "core/nmf/quick_fit.h"
#include "core/nmf/rank.h"

namespace unmix {
namespace {

// Of the rows, and of the columns. Each rank costs the square of this in fits,
// and with 2 a fit would see only a quarter of the matrix.
constexpr arma::uword kFolds = 3;
// The search ends after this many ranks without a gain, so that one poor fit
// does not end it.
constexpr int kPatienceRanks = 3;
// To bound the time, a larger matrix is judged on a random sample of its longer
// side, or of both if each exceeds the root of this.
constexpr arma::uword kMaxSampleCells = 4'000'000;
constexpr arma::uword kSquareSampleSide = 2000;
// With weights, a fold hides one of so many parts of the cells, so that rows
// and columns keep most of theirs. Such fits are slow, so only half of the
// parts get their turn.
constexpr arma::uword kScatteredParts = 8;
constexpr arma::uword kScatteredFolds = 4;
// A fit need only be good enough to compare ranks. With weights it has no
// extrapolation, and takes longer.
constexpr int kBlockFitIterations = 60;
constexpr int kScatteredFitIterations = 150;

// Part of the matrix held out, and the rest to fit.
class Fold {
 public:
  virtual ~Fold() = default;

  // The squared error of predicting the held-out part at this rank.
  virtual absl::StatusOr<double> Error(int rank, uint64_t seed,
                                       const Context& context) const = 0;

  // The same for predicting zero, and for predicting one constant.
  double energy = 0;
  double spread = 0;
};

// With X = [held, beside; below, rest] and rest = A S', the prediction is
// held = beside S'^+ A^+ below.
class BlockFold : public Fold {
 public:
  BlockFold(const arma::mat& x, const arma::uvec& rows,
            const arma::uvec& other_rows, const arma::uvec& columns,
            const arma::uvec& other_columns)
      : held_(x(rows, columns)),
        beside_(x(rows, other_columns)),
        below_(x(other_rows, columns)),
        rest_(x(other_rows, other_columns)) {
    energy = arma::dot(held_, held_);
    spread =
        arma::accu(arma::square(held_ - arma::mean(arma::mean(rest_.x()))));
  }

  absl::StatusOr<double> Error(int rank, uint64_t seed,
                               const Context& context) const override {
    if (rest_.energy() == 0) return energy;
    UNMIX_ASSIGN_OR_RETURN(const Solution fit,
                           QuickFit(rest_, rank, Start::kNndsvd,
                                    kBlockFitIterations, seed, context));
    Factors inverses;
    for (const Side side : {Side::kAmounts, Side::kSpectra}) {
      const arma::mat& factor = fit.factors[side];
      inverses[side] = factor * arma::pinv(factor.t() * factor);
    }
    return arma::accu(
        arma::square(held_ - (beside_ * inverses.spectra) *
                                 (inverses.amounts.t() * below_)));
  }

 private:
  arma::mat held_, beside_, below_;
  Problem rest_;
};

// Holds out single cells, by giving them weight zero.
class ScatteredFold : public Fold {
 public:
  ScatteredFold(const arma::mat& x, const arma::mat& weights,
                const arma::uvec& cells)
      : cells_(cells),
        values_(x(cells)),
        weights_(weights(cells)),
        rest_(Hide(x, weights, cells)) {
    energy = arma::dot(weights_, arma::square(values_));
    spread = arma::dot(
        weights_,
        arma::square(values_ - arma::dot(x, weights) / arma::accu(weights)));
  }

  absl::StatusOr<double> Error(int rank, uint64_t seed,
                               const Context& context) const override {
    if (rest_.energy() == 0) return energy;
    UNMIX_ASSIGN_OR_RETURN(const Solution fit,
                           QuickFit(rest_, rank, Start::kNndsvd,
                                    kScatteredFitIterations, seed, context));
    return arma::dot(
        weights_, arma::square(values_ - fit.factors.Product().eval()(cells_)));
  }

 private:
  // The values go too, since the start would see them.
  static Problem Hide(arma::mat x, arma::mat weights, const arma::uvec& cells) {
    const arma::rowvec means = arma::mean(x);
    for (const arma::uword cell : cells) {
      x[cell] = means[cell / x.n_rows];
      weights[cell] = 0;
    }
    return Problem(std::move(x), std::move(weights));
  }

  arma::uvec cells_;
  arma::vec values_, weights_;
  Problem rest_;
};

// `count` of the numbers under `size`, in random order.
arma::uvec Shuffled(arma::uword size, arma::uword count,
                    std::mt19937_64& random) {
  arma::uvec order = arma::regspace<arma::uvec>(0, size - 1);
  std::shuffle(order.begin(), order.end(), random);
  return order.head(std::min(size, count));
}

// Part `part` of `parts` of the order, and the rest.
std::pair<arma::uvec, arma::uvec> Split(const arma::uvec& order,
                                        arma::uword part, arma::uword parts) {
  const arma::uword first = order.size() * part / parts;
  const arma::uword end = order.size() * (part + 1) / parts;
  return {arma::sort(order.subvec(first, arma::size(end - first, 1))),
          arma::sort(arma::join_cols(order.head(first),
                                     order.tail(order.size() - end)))};
}

// Incomplete if `context` is cancelled.
std::vector<std::unique_ptr<Fold>> MakeFolds(const Problem& problem,
                                             uint64_t seed,
                                             const Context& context) {
  const arma::mat& x = problem.x();
  std::mt19937_64 random(seed);
  const arma::uword shorter =
      std::min<arma::uword>({x.n_rows, x.n_cols, kSquareSampleSide});
  const arma::uvec rows = Shuffled(x.n_rows, kMaxSampleCells / shorter, random);
  const arma::uvec columns =
      Shuffled(x.n_cols, kMaxSampleCells / shorter, random);
  std::vector<std::unique_ptr<Fold>> folds;
  if (problem.weighted()) {
    const arma::uword cells = rows.size() * columns.size();
    const arma::uvec order = Shuffled(cells, cells, random);
    for (arma::uword i = 0; i < kScatteredFolds && !context.cancelled(); ++i) {
      folds.push_back(std::make_unique<ScatteredFold>(
          x(rows, columns), problem.weights()(rows, columns),
          Split(order, i, kScatteredParts).first));
    }
    return folds;
  }
  for (arma::uword i = 0; i < kFolds * kFolds && !context.cancelled(); ++i) {
    const auto [held_rows, other_rows] = Split(rows, i / kFolds, kFolds);
    const auto [held_columns, other_columns] =
        Split(columns, i % kFolds, kFolds);
    folds.push_back(std::make_unique<BlockFold>(x, held_rows, other_rows,
                                                held_columns, other_columns));
  }
  return folds;
}

// The errors are by fold and rank, as shares of the held-out sum of squares.
// `variance` is the share that a constant leaves.
int SimplestGoodRank(const arma::mat& errors, double variance) {
  // Real data have endless faint structure. It is worth a component only if it
  // explains this share of the variance, which is 1% in amplitude, or divides
  // the error by this factor.
  constexpr double kMinShare = 1e-4;
  constexpr double kSteepFall = 3;
  // Of the sum of squares. Short fits in single precision resolve no less.
  constexpr double kResolvedShare = 1e-7;
  const arma::rowvec totals = arma::sum(errors);
  const arma::uword best = totals.index_min();
  for (arma::uword k = best; k > 0; --k) {
    const arma::vec gains = errors.col(k - 1) - errors.col(best);
    const double standard_error = arma::stddev(gains) * std::sqrt(gains.size());
    const bool steep =
        totals[k - 1] > kSteepFall * std::max(totals[k], kResolvedShare);
    if (steep || arma::accu(gains) > std::max({kMinShare * variance,
                                               standard_error, kResolvedShare}))
      return static_cast<int>(k + 1);
  }
  return 1;
}

}  // namespace

absl::StatusOr<RankChoice> RankByCrossValidation(const Problem& problem,
                                                 const NmfOptions& options,
                                                 Context& context) {
  RankChoice choice;
  const arma::uword shorter = std::min(problem.x().n_rows, problem.x().n_cols);
  if (shorter < kFolds) {
    if (shorter > 1)
      choice.warnings.emplace_back(
          "The matrix is too small to choose a rank from, so 1 was taken.");
    return choice;
  }
  const auto folds = MakeFolds(problem, options.seed, context);
  UNMIX_RETURN_IF_ERROR(context.CheckCancelled());
  double energy = 0;
  double spread = 0;
  for (const auto& fold : folds) {
    energy += fold->energy;
    spread += fold->spread;
  }
  if (energy == 0) return choice;
  const auto highest = static_cast<int>(
      std::min<arma::uword>(options.max_rank, shorter * (kFolds - 1) / kFolds));
  arma::mat errors(folds.size(), 0);
  for (int rank = 1; rank <= highest; ++rank) {
    UNMIX_RETURN_IF_ERROR(
        context.Report({kRankStage, static_cast<double>(rank - 1) / highest}));
    UNMIX_ASSIGN_OR_RETURN(
        const std::vector<double> fold_errors,
        ParallelMap<double>(context, folds.size(), [&](size_t i) {
          return folds[i]->Error(rank, SeedFor(options.seed, i), context);
        }));
    errors.insert_cols(errors.n_cols, arma::vec(fold_errors) / energy);
    choice.curve.push_back({rank, std::sqrt(arma::accu(errors.tail_cols(1)))});
    if (std::cmp_greater(rank, arma::sum(errors).index_min() + kPatienceRanks))
      break;
  }
  choice.rank = SimplestGoodRank(errors, spread / energy);
  // A rank that was passed over is worth a warning if the chosen one errs by a
  // fifth more, unless that too is all but exact.
  constexpr double kNotableErrorRatio = 1.2;
  constexpr double kExactError = 1e-3;
  // A fit that leaves this share of a constant's squared error has found
  // nothing.
  constexpr double kNoiseErrorShare = 0.99;
  const RankChoice::Point lowest =
      std::ranges::min(choice.curve, {}, &RankChoice::Point::value);
  if (choice.curve[choice.rank - 1].value >
      std::max(kNotableErrorRatio * lowest.value, kExactError)) {
    choice.warnings.push_back(absl::StrCat(
        "Rank ", lowest.rank,
        " predicts held-out cells better than the chosen ", choice.rank,
        ", but its further components are very faint. Give that rank if they "
        "matter."));
  }
  if (choice.rank == highest && highest > 1) {
    choice.warnings.push_back(absl::StrCat(
        "The held-out error was still falling at rank ", highest,
        ", the highest that ",
        highest == options.max_rank ? "max_rank allows."
                                    : "a matrix of this size can test."));
  } else if (choice.rank == 1 &&
             arma::accu(errors.col(0)) * energy >= kNoiseErrorShare * spread) {
    choice.warnings.emplace_back(
        "The matrix looks like noise: no factorization predicts held-out cells "
        "better than a constant does.");
  }
  return choice;
}

}  // namespace unmix
