#include "core/analysis/bicluster/bicluster.h"

#include <algorithm>
#include <cmath>
#include <iterator>
#include <set>
#include <utility>

#include "absl/strings/str_cat.h"
#include "core/analysis/bicluster/membership.h"
#include "core/analysis/factorize/factor_tables.h"
#include "core/analysis/factorize/study_matrix.h"
#include "core/base/errors.h"
#include "core/base/status_macros.h"
#include "core/base/stopwatch.h"
#include "core/base/text.h"
#include "core/nmf/algebra/pca.h"
#include "core/nmf/nmf.h"
#include "core/stats/baseline.h"

namespace unmix {
namespace {

// The densest value, by halving the sample again and again (Bickel and
// Fruehwirth, 2006).
double HalfSampleMode(arma::vec values) {
  values = arma::sort(values);
  while (values.size() > 3) {
    const arma::uword half = (values.size() + 1) / 2;
    const arma::uword starts = values.size() - half + 1;
    const arma::uword first =
        arma::index_min(values.tail(starts) - values.head(starts));
    values = values.subvec(first, arma::size(half, 1)).eval();
  }
  return arma::mean(values);
}

// The level of the cells that are in no bicluster. `smooth` is free of most of
// the noise, and shows which they are, but its own level is rough.
double BackgroundOf(const arma::mat& x, const arma::mat& smooth) {
  // Plenty for one level, and quick to sort.
  constexpr arma::uword kMaxCells = 200'000;
  // Cells this near the mode are background. The fit scatters less than the
  // noise, so that takes nearly all of them.
  constexpr int kReachSigmas = 2;
  arma::uvec cells = arma::find_finite(x);
  if (cells.size() > kMaxCells)
    cells = cells(arma::linspace<arma::uvec>(0, cells.size() - 1, kMaxCells));
  const arma::vec levels = smooth(cells);
  const double mode = HalfSampleMode(levels);
  const double noise = arma::norm(x(cells) - levels) /
                       std::sqrt(static_cast<double>(cells.size()));
  const arma::uvec near =
      arma::find(arma::abs(levels - mode) <= kReachSigmas * noise);
  return near.empty() ? 0 : arma::mean(x(cells(near)));
}

struct Model {
  NmfResult fit;
  double background = 0;

  int rank() const { return *fit.options.rank; }
};

absl::StatusOr<Model> FitOver(const arma::mat& x, double background,
                              const NmfOptions& options, Context& context) {
  UNMIX_ASSIGN_OR_RETURN(
      NmfResult fit,
      FitNmf({.x = x - background, .keeps_negative = true}, options, context));
  return Model{std::move(fit), background};
}

double SquaredErrorOf(const arma::mat& x, const arma::mat& fitted) {
  arma::mat residuals = (x - fitted) / x(arma::find_finite(x)).max();
  residuals.replace(arma::datum::nan, 0);
  return arma::dot(residuals, residuals);
}

double SquaredErrorOf(const arma::mat& x, const Model& model) {
  return SquaredErrorOf(
      x, model.fit.solution.factors.Product() + model.background);
}

// A level that all cells share would take up a component, or be mixed into all.
// So it is taken out if that saves a component or, for a given rank, fits
// better.
absl::StatusOr<Model> FitWithBackground(const arma::mat& x,
                                        const BiclusterOptions& options,
                                        Context& context) {
  NmfOptions nmf;
  nmf.rank = options.rank;
  nmf.max_rank = options.max_rank;
  nmf.seed = options.seed;
  UNMIX_ASSIGN_OR_RETURN(Model plain, FitOver(x, 0, nmf, context));
  const double background =
      BackgroundOf(x, plain.fit.solution.factors.Product());
  if (background <= 0 || background >= x(arma::find_finite(x)).max())
    return plain;
  UNMIX_ASSIGN_OR_RETURN(Model raised, FitOver(x, background, nmf, context));
  if (raised.rank() != plain.rank()) {
    // What was taken out may also have been signal, which the fit then lacks.
    // One component less leaves a little more of the noise, and a fifth more
    // squared error allows for that.
    constexpr double kMaxErrorRatio = 1.2;
    return raised.rank() < plain.rank() &&
                   SquaredErrorOf(x, raised) <
                       kMaxErrorRatio * SquaredErrorOf(x, plain)
               ? raised
               : plain;
  }
  return SquaredErrorOf(x, raised) < SquaredErrorOf(x, plain) ? raised : plain;
}

double MeanBestJaccard(const std::vector<BiclusterMembers>& of,
                       const std::vector<BiclusterMembers>& among,
                       std::set<std::string> BiclusterMembers::*side) {
  double sum = 0;
  for (const BiclusterMembers& one : of) {
    double best = 0;
    for (const BiclusterMembers& other : among) {
      const auto shared = static_cast<double>(
          std::ranges::count_if(one.*side, [&](const std::string& name) {
            return (other.*side).contains(name);
          }));
      if (shared > 0)
        best =
            std::max(best, shared / (static_cast<double>((one.*side).size() +
                                                         (other.*side).size()) -
                                     shared));
    }
    sum += best;
  }
  return of.empty() ? 0 : sum / static_cast<double>(of.size());
}

// Leaves out the names that the matrix lacks, with a warning.
absl::StatusOr<std::vector<BiclusterMembers>> JoinTruth(
    std::vector<BiclusterMembers> truth, const Table& matrix,
    std::vector<std::string>& warnings) {
  const BiclusterMembers present = {
      {matrix.row_names.begin(), matrix.row_names.end()},
      {matrix.column_names.begin(), matrix.column_names.end()}};
  for (const auto& [side, kind] :
       {std::pair(&BiclusterMembers::samples, "samples"),
        std::pair(&BiclusterMembers::features, "features")}) {
    std::set<std::string> unknown;
    size_t left = 0;
    for (BiclusterMembers& sets : truth) {
      std::erase_if(sets.*side, [&, side = side](const std::string& name) {
        return !(present.*side).contains(name) &&
               unknown.insert(name).first != unknown.end();
      });
      left += (sets.*side).size();
    }
    if (unknown.empty()) continue;
    if (left == 0)
      return UnsuitableDataError(
          absl::StrCat("it has none of the truth's ", kind, ", such as ",
                       Quoted(*unknown.begin()), ". Name them alike."));
    warnings.push_back(absl::StrCat(
        "The truth's ", kind, " that the matrix does not have were left out: ",
        unknown.size(), ", such as ", Quoted(*unknown.begin()), "."));
  }
  std::erase_if(truth, [](const BiclusterMembers& sets) {
    return sets.samples.empty() && sets.features.empty();
  });
  return truth;
}

void ScoreAgainst(const std::vector<BiclusterMembers>& truth,
                  const Table& matrix, BiclusterResult& result) {
  std::vector<BiclusterMembers> found;
  for (const FoundBicluster& bicluster : result.biclusters) {
    BiclusterMembers& sets = found.emplace_back();
    for (const size_t i : bicluster.samples.members)
      sets.samples.insert(matrix.row_names[i]);
    for (const size_t j : bicluster.features.members)
      sets.features.insert(matrix.column_names[j]);
  }
  const bool with_features = std::ranges::any_of(
      truth,
      [](const BiclusterMembers& sets) { return !sets.features.empty(); });
  result.recovery = MatchScore(truth, found, with_features);
  result.relevance = MatchScore(found, truth, with_features);
}

absl::StatusOr<HeatMap> HeatMapOf(const arma::mat& x, const Factors& factors,
                                  const std::vector<FoundBicluster>& biclusters,
                                  Context& context) {
  // About what a plot can show, so that a result stays small for any matrix.
  constexpr size_t kMaxRows = 300;
  constexpr size_t kMaxColumns = 800;
  std::vector<std::vector<BiclusterScore>> samples(x.n_rows);
  std::vector<std::vector<BiclusterScore>> features(x.n_cols);
  for (int k = 0; k < std::ssize(biclusters); ++k) {
    const double spectrum = arma::norm(factors.spectra.col(k));
    const double amount = arma::norm(factors.amounts.col(k));
    for (const size_t i : biclusters[k].samples.members)
      samples[i].push_back({k, factors.amounts(i, k) * spectrum});
    for (const size_t j : biclusters[k].features.members)
      features[j].push_back({k, factors.spectra(j, k) * amount});
  }
  HeatMap map = {
      ArrangeBands(samples, kMaxRows), ArrangeBands(features, kMaxColumns), {}};
  map.cells.assign(map.rows.size(), std::vector<double>(map.columns.size()));
  UNMIX_RETURN_IF_ERROR(context.ParallelFor(map.columns.size(), [&](size_t c) {
    for (size_t r = 0; r < map.rows.size(); ++r) {
      double sum = 0;
      double known = 0;
      for (const size_t j : map.columns[c].items) {
        for (const size_t i : map.rows[r].items) {
          if (std::isnan(x.at(i, j))) continue;
          sum += x.at(i, j);
          ++known;
        }
      }
      map.cells[r][c] = known > 0 ? sum / known : arma::datum::nan;
    }
  }));
  return map;
}

// A stable bicluster counts for its number, and an unstable one against it.
absl::StatusOr<Model> MostStableModel(const arma::mat& x,
                                      BiclusterResult& result,
                                      Context& context) {
  // Too few biclusters are unstable too, as they join the true ones at random.
  constexpr int kPatienceRanks = 5;
  BiclusterOptions options = result.options;
  const int highest = std::min(options.max_rank,
                               static_cast<int>(std::min(x.n_rows, x.n_cols)));
  Model best;
  double most = -arma::datum::inf;
  for (int rank = 1;
       rank <= highest && (rank == 1 || rank <= best.rank() + kPatienceRanks);
       ++rank) {
    UNMIX_RETURN_IF_ERROR(context.Report(
        {"trying the biclusters' stability", (rank - 1.0) / highest}));
    options.rank = rank;
    InnerContext silent(context);
    UNMIX_ASSIGN_OR_RETURN(Model model, FitWithBackground(x, options, silent));
    UNMIX_ASSIGN_OR_RETURN(
        const arma::vec each,
        StabilityOfBiclusters(x - model.background,
                              model.fit.solution.factors.amounts, options,
                              context));
    result.stability_curve.push_back({rank, arma::mean(each)});
    if (const double merit = arma::accu(each - kStableBicluster);
        merit > most) {
      most = merit;
      best = std::move(model);
    }
  }
  return best;
}

absl::StatusOr<Model> ChooseModel(const arma::mat& x, BiclusterResult& result,
                                  Context& context) {
  BiclusterOptions options = result.options;
  if (options.rank || options.rank_by == BiclustersBy::kCrossValidation)
    return FitWithBackground(x, options, context);
  UNMIX_ASSIGN_OR_RETURN(Model stable, MostStableModel(x, result, context));
  // A copy of a bicluster is stable too, but predicts nothing.
  options.max_rank = std::min(options.max_rank, stable.rank() + 1);
  UNMIX_ASSIGN_OR_RETURN(Model predictive,
                         FitWithBackground(x, options, context));
  if (predictive.rank() <= stable.rank()) return predictive;
  stable.fit.rank_curve = predictive.fit.rank_curve;
  return stable;
}

absl::Status MeasureStability(const arma::mat& x, const Factors& factors,
                              BiclusterResult& result, Context& context) {
  UNMIX_ASSIGN_OR_RETURN(
      const arma::vec stabilities,
      StabilityOfBiclusters(x - result.background, factors.amounts,
                            result.options, context));
  std::vector<std::string> unstable;
  for (size_t k = 0; k < stabilities.size(); ++k) {
    result.biclusters[k].stability = stabilities[k];
    if (stabilities[k] < kStableBicluster)
      unstable.push_back(absl::StrCat(k + 1));
  }
  if (unstable.size() == stabilities.size()) {
    result.warnings.emplace_back(
        "No bicluster is stable: parts of the matrix give other members. It "
        "may have no such structure, or try --normalization and --transform "
        "sqrt.");
  } else if (!unstable.empty()) {
    result.warnings.push_back(
        absl::StrCat("Biclusters whose members change when a part of the "
                     "matrix is left out: ",
                     ShortList(unstable), "."));
  }
  return absl::OkStatus();
}

absl::StatusOr<Factors> FindFactors(const arma::mat& x, BiclusterResult& result,
                                    Context& context) {
  BiclusterOptions& options = result.options;
  UNMIX_ASSIGN_OR_RETURN(Model model, ChooseModel(x, result, context));
  result.rank_curve = model.fit.rank_curve;
  options.rank = model.rank();
  result.warnings.insert(result.warnings.end(), model.fit.warnings.begin(),
                         model.fit.warnings.end());
  const double energy = SquaredErrorOf(x, arma::zeros(arma::size(x)));
  if (options.method == BiclusterMethod::kPca) {
    UNMIX_ASSIGN_OR_RETURN(
        PrincipalComponents pca,
        FindPrincipalComponents(x, model.rank(), options.seed, context));
    arma::mat fitted = pca.factors.Product();
    for (arma::uword j = 0; j < x.n_cols; ++j) {
      if (const arma::vec known = x.col(j).eval()(arma::find_finite(x.col(j)));
          !known.empty())
        fitted.col(j) += arma::mean(known);
    }
    result.relative_error = std::sqrt(SquaredErrorOf(x, fitted) / energy);
    return std::move(pca.factors);
  }
  if (options.method == BiclusterMethod::kSparseNmf) {
    NmfOptions sparse;
    sparse.rank = options.rank;
    sparse.solver = Solver::kSnmf;
    sparse.seed = options.seed;
    UNMIX_ASSIGN_OR_RETURN(model,
                           FitOver(x, model.background, sparse, context));
  }
  result.background = model.background;
  result.relative_error = std::sqrt(SquaredErrorOf(x, model) / energy);
  return std::move(model.fit.solution.factors);
}

}  // namespace

absl::Status Validate(const BiclusterOptions& options) {
  UNMIX_RETURN_IF_ERROR(CheckOptionRange("rank", options.rank, 1, kRankLimit));
  return CheckOptionRange("max_rank", options.max_rank, 1, kRankLimit);
}

double MatchScore(const std::vector<BiclusterMembers>& of,
                  const std::vector<BiclusterMembers>& among,
                  bool with_features) {
  const double samples = MeanBestJaccard(of, among, &BiclusterMembers::samples);
  return with_features
             ? std::sqrt(samples * MeanBestJaccard(of, among,
                                                   &BiclusterMembers::features))
             : samples;
}

absl::StatusOr<BiclusterResult> Bicluster(
    Table matrix, size_t qcs, const std::vector<BiclusterMembers>& truth,
    const BiclusterOptions& options, Context& context) {
  UNMIX_RETURN_IF_ERROR(Validate(options));
  Table qc_rows = TakeLastRows(qcs, matrix);
  if (const size_t smaller = std::min(matrix.rows(), matrix.columns());
      std::cmp_greater(options.rank.value_or(0), smaller))
    return InvalidOptionError(
        "rank", *options.rank,
        absl::StrCat("at most ", smaller,
                     ", the smaller dimension of the matrix"));
  BiclusterResult result;
  result.options = options;
  UNMIX_ASSIGN_OR_RETURN(const std::vector<BiclusterMembers> joined,
                         JoinTruth(truth, matrix, result.warnings));
  WarnOfBaseline(matrix, result.warnings);
  const Stopwatch stopwatch;
  const arma::mat x = TakeValues(matrix, context);
  UNMIX_RETURN_IF_ERROR(context.CheckCancelled());
  UNMIX_ASSIGN_OR_RETURN(const Factors factors,
                         FindFactors(x, result, context));
  result.solve_seconds = stopwatch.seconds();
  result.factors =
      ToTables(factors, matrix, NumberedNames("component_", factors.rank()));
  for (arma::uword k = 0; k < factors.rank(); ++k) {
    result.biclusters.push_back(
        {MembersOf(factors.amounts.col(k), options.threshold,
                   /*by_roots=*/false),
         MembersOf(factors.spectra.col(k), options.threshold,
                   options.method != BiclusterMethod::kPca)});
  }
  UNMIX_ASSIGN_OR_RETURN(result.heat_map,
                         HeatMapOf(x, factors, result.biclusters, context));
  // Principal components have no place for a further row.
  if (options.method != BiclusterMethod::kPca) {
    UNMIX_RETURN_IF_ERROR(MeasureStability(x, factors, result, context));
    AddProjectedRows(std::move(qc_rows), result.background, result.factors,
                     context);
  }
  if (!joined.empty()) ScoreAgainst(joined, matrix, result);
  return result;
}

}  // namespace unmix
