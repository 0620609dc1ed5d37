#include "core/analysis/classify/classify.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <iterator>
#include <map>
#include <span>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "core/analysis/classify/cluster_choice.h"
#include "core/analysis/factorize/factor_tables.h"
#include "core/analysis/factorize/study_matrix.h"
#include "core/base/errors.h"
#include "core/base/status_macros.h"
#include "core/nmf/algebra/pca.h"
#include "core/stats/axis.h"
#include "core/stats/baseline.h"
#include "core/stats/clustering.h"
#include "core/stats/matching.h"

namespace unmix {
namespace {

// Principal components. Over three times the highest rank that is chosen, so
// that their median is noise.
constexpr int kScreeLength = 100;

// The principal components that stand above the noise, if there are enough to
// tell.
std::optional<int> CountAboveNoise(const arma::vec& shares) {
  // Noise of any shape stays under this multiple of the median (Gavish and
  // Donoho, 2014).
  constexpr double kNoiseOverMedian = 2.86 * 2.86;
  // Of fewer components, the median may well be signal.
  constexpr arma::uword kMinForMedian = 12;
  // Of the variance. In data without noise, less is rounding.
  constexpr double kLeastShare = 1e-10;
  if (shares.size() < kMinForMedian) return std::nullopt;
  return static_cast<int>(arma::accu(
      shares > std::max(kNoiseOverMedian * arma::median(shares), kLeastShare)));
}

// k-means finds clusters in anything, and in few dimensions with fair
// silhouettes.
void WarnIfAlike(const PrincipalComponents& pca, const arma::rowvec& usual,
                 std::vector<std::string>& warnings) {
  // Dilution moves samples along the median spectrum. This allows the only
  // component to be 8 degrees off it.
  constexpr double kDilutionCosine = 0.99;
  const std::optional<int> real = CountAboveNoise(pca.shares);
  if (real == 0) {
    warnings.emplace_back(
        "The samples differ by no more than noise would. Their clusters mean "
        "nothing, whatever the silhouettes.");
  } else if (real == 1 && std::abs(arma::norm_dot(pca.factors.spectra.col(0),
                                                  usual)) > kDilutionCosine) {
    warnings.emplace_back(
        "The samples differ only in their overall amount, as by dilution. "
        "Their clusters mean nothing, whatever the silhouettes.");
  }
}

int RankFromScree(const arma::vec& shares, double variance_share,
                  std::vector<std::string>& warnings) {
  const int enough =
      1 + static_cast<int>(arma::accu(arma::cumsum(shares) <
                                      variance_share - kVarianceShareSlack));
  int rank = std::min(
      {enough, kDefaultMaxRank, CountAboveNoise(shares).value_or(enough)});
  // Centring takes one away, and a single pattern has no make-up to cluster by.
  rank = std::min(std::max(rank, 2), static_cast<int>(shares.size()));
  if (rank < enough) {
    warnings.push_back(absl::StrFormat(
        "The rank is %d, though those principal components hold only %.0f%% of "
        "the variance: the rest is spread as thinly as noise. "
        "Look at the scree, or give the rank.",
        rank, 100 * arma::accu(shares.head(rank))));
  }
  return rank;
}

arma::mat ValuesOf(Table table, Context& context) {
  return TakeValues(table, context);
}

// The signal that each pattern carries in each sample. The amounts alone would
// weigh a pattern by its highest peak.
arma::mat SignalsOf(const FactorTables& factors, Context& context) {
  return ValuesOf(factors.amounts, context).each_row() %
         arma::sum(ValuesOf(factors.spectra, context), 1).t();
}

// Points of length 1, whose products are the correlations between the samples'
// fitted spectra. They are the same for all factorizations that fit equally
// well.
arma::mat FittedSpectraOf(const FactorTables& factors, Context& context) {
  arma::mat spectra = ValuesOf(factors.spectra, context);
  // Two columns always correlate fully, and are compared as they are.
  if (spectra.n_cols > 2) spectra.each_col() -= arma::mean(spectra, 1);
  arma::vec variances;
  arma::mat axes;
  arma::eig_sym(variances, axes, spectra * spectra.t());
  axes.each_row() %= arma::sqrt(arma::abs(variances)).t();
  return arma::normalise(ValuesOf(factors.amounts, context) * axes, 2, 1);
}

// Renumbers `clusters` after those of `model` that they overlap most.
void NumberLike(const std::vector<int>& model, std::vector<int>& clusters) {
  const int count =
      1 + std::max(std::ranges::max(model), std::ranges::max(clusters));
  arma::mat overlaps(count, count);
  for (size_t i = 0; i < model.size(); ++i) ++overlaps(clusters[i], model[i]);
  const std::vector<std::optional<arma::uword>> partners =
      BestAssignment(overlaps);
  for (int& cluster : clusters) cluster = static_cast<int>(*partners[cluster]);
}

// Over the samples that have a class. Nothing unless there are two classes.
std::optional<double> AgreementWithClasses(
    const std::vector<std::optional<SampleLabels>>& labels,
    const std::vector<int>& clusters) {
  std::map<std::string, int> numbers;
  std::vector<int> classes;
  std::vector<int> found;
  for (size_t i = 0; i < labels.size(); ++i) {
    if (!labels[i] || labels[i]->class_name.empty()) continue;
    classes.push_back(
        numbers.emplace(labels[i]->class_name, numbers.size()).first->second);
    found.push_back(clusters[i]);
  }
  return numbers.size() < 2 ? std::nullopt
                            : std::optional(AdjustedRandIndex(classes, found));
}

void MeasureSpread(ClassifyResult& result, Context& context) {
  // The band of two standard deviations is then half as large as the spectrum
  // itself.
  constexpr double kUnstableShare = 0.5;
  if (!result.patterns.mean) return;
  const arma::mat mean = ValuesOf(result.patterns.mean->spectra, context);
  const arma::mat sd =
      ValuesOf(result.patterns.standard_deviation->spectra, context);
  for (arma::uword k = 0; k < mean.n_rows; ++k)
    result.two_sd_shares.push_back(mean.row(k).max() > 0
                                       ? 2 * arma::norm(sd.row(k)) /
                                             arma::norm(mean.row(k))
                                       : 0);
  if (const auto unstable = std::ranges::count_if(
          result.two_sd_shares,
          [](double share) { return share > kUnstableShare; })) {
    result.warnings.push_back(absl::StrCat(
        "Patterns that differ much between restarts: ", unstable, " of ",
        mean.n_rows, ". The data do not fix them; try a lower rank."));
  }
}

// As Du et al. cluster them: equally good factorizations differ, and their mean
// is the steadiest of them.
const FactorTables& SteadiestOf(const FactorizeResult& patterns) {
  return patterns.mean ? *patterns.mean : patterns.factors;
}

arma::mat PointsToCluster(ClassifyResult& result, Context& context) {
  const int rank = *result.options.rank;
  const bool on_spectra = result.options.cluster_on == ClusterOn::kSpectra;
  result.by_correlation = rank > (on_spectra ? 1 : 2);
  if (on_spectra && result.by_correlation)
    return FittedSpectraOf(result.patterns.factors, context);
  if (!result.by_correlation) {
    result.warnings.push_back(absl::StrCat(
        "At rank ", rank,
        rank == 2 ? " every correlation is 1 or -1, so samples were clustered "
                    "by the patterns' shares instead."
                  : " there is no correlation, so samples were clustered by "
                    "their amount instead."));
  }
  const arma::mat signals = SignalsOf(SteadiestOf(result.patterns), context);
  return rank == 2 ? arma::normalise(signals, 1, 1) : signals;
}

// `labels` are those of the rows of `scores`.
absl::Status ClusterSamples(
    const arma::mat& scores,
    const std::vector<std::optional<SampleLabels>>& labels,
    ClassifyResult& result, Context& context) {
  const arma::mat points = PointsToCluster(result, context);
  const Distance distance =
      result.by_correlation && result.options.cluster_on == ClusterOn::kAmounts
          ? Distance::kCorrelation
          : Distance::kEuclidean;
  UNMIX_ASSIGN_OR_RETURN(const Clustering own,
                         ChooseClusters(points, distance, result, context));
  UNMIX_ASSIGN_OR_RETURN(
      Clustering pca,
      KMeans(scores.head_cols(*result.options.rank), distance,
             *result.options.clusters, result.options.kmeans_starts,
             result.options.seed, context));
  NumberLike(own.clusters, pca.clusters);
  for (size_t i = 0; i < labels.size(); ++i)
    result.samples.push_back({own.clusters[i], own.silhouettes[i],
                              pca.clusters[i], pca.silhouettes[i], labels[i]});
  result.mean_silhouette = own.MeanSilhouette();
  result.pca_mean_silhouette = pca.MeanSilhouette();
  result.pca_agreement = AdjustedRandIndex(own.clusters, pca.clusters);
  result.class_agreement = AgreementWithClasses(labels, own.clusters);
  result.pca_class_agreement = AgreementWithClasses(labels, pca.clusters);
  return absl::OkStatus();
}

void AddQcs(const Table& qcs,
            std::span<const std::optional<SampleLabels>> labels,
            ClassifyResult& result, Context& context) {
  FactorizeResult& patterns = result.patterns;
  AddProjectedRows(qcs, 0, patterns.factors, context);
  if (patterns.mean) {
    AddProjectedRows(qcs, 0, *patterns.mean, context);
    // One projection has no spread.
    Table& spread = patterns.standard_deviation->amounts;
    spread.row_names = patterns.mean->amounts.row_names;
    spread.values.resize(patterns.mean->amounts.values.size());
  }
  for (const std::optional<SampleLabels>& own : labels) {
    SampleLabels shown = own.value_or(SampleLabels());
    shown.class_name = "QC";
    result.samples.push_back({kNoCluster, 0, kNoCluster, 0, std::move(shown)});
  }
}

absl::Status CheckSize(const Table& table, const ClassifyOptions& options) {
  if (table.rows() < 3)
    return UnsuitableDataError(absl::StrCat(
        "it has ", table.rows(),
        " rows, and clustering takes at least 3. Give a row for each sample."));
  if (std::cmp_less(options.clusters.value_or(0), table.rows()))
    return absl::OkStatus();
  return InvalidOptionError(
      "clusters", *options.clusters,
      absl::StrCat("less than the ", table.rows(), " samples"));
}

}  // namespace

absl::Status Validate(const ClassifyOptions& options) {
  // Far beyond any useful value. They bound the time that a slip can cost.
  constexpr int kClustersLimit = 200;
  constexpr int kStartsLimit = 10'000;
  UNMIX_RETURN_IF_ERROR(
      CheckOptionRange("rank", options.rank, 1, kScreeLength));
  UNMIX_RETURN_IF_ERROR(
      CheckOptionRange("variance_share", options.variance_share, 0, 1));
  UNMIX_RETURN_IF_ERROR(
      CheckOptionRange("restarts", options.restarts, 1, kRestartsLimit));
  UNMIX_RETURN_IF_ERROR(
      CheckOptionRange("clusters", options.clusters, 2, kClustersLimit));
  UNMIX_RETURN_IF_ERROR(CheckOptionRange("max_clusters", options.max_clusters,
                                         2, kClustersLimit));
  return CheckOptionRange("kmeans_starts", options.kmeans_starts, 1,
                          kStartsLimit);
}

absl::StatusOr<ClassifyResult> Classify(
    NamedTable matrix, std::vector<std::optional<SampleLabels>> labels,
    size_t qcs, const ClassifyOptions& options, Context& context) {
  UNMIX_RETURN_IF_ERROR(Validate(options));
  labels.resize(matrix.table.rows());
  const Table qc_rows = TakeLastRows(qcs, matrix.table);
  if (const absl::Status status = CheckSize(matrix.table, options);
      !status.ok())
    return AtPlace(matrix.name, status);
  ClassifyResult result;
  result.options = options;
  WarnOfBaseline(matrix.table, result.warnings);
  UNMIX_RETURN_IF_ERROR(context.Report({"finding principal components"}));
  const std::vector<double> usual = MedianRow(matrix.table);
  UNMIX_ASSIGN_OR_RETURN(
      const PrincipalComponents pca,
      FindPrincipalComponents(ValuesOf(matrix.table, context), kScreeLength,
                              options.seed, context));
  // Of the highest usual value. Smaller scores may come from the rounding of a
  // file to seven digits.
  constexpr double kMinScoreShare = 1e-6;
  if (!(pca.shares.max() > 0) ||
      pca.factors.amounts.max() <= kMinScoreShare * std::ranges::max(usual))
    return UnsuitableDataError(
        absl::StrCat(matrix.name,
                     ": all its samples are the same, so there is nothing to "
                     "cluster. Check the matrix and its preprocessing."));
  WarnIfAlike(pca, arma::rowvec(usual), result.warnings);
  result.scree.assign(pca.shares.begin(), pca.shares.end());
  if (!options.rank)
    result.options.rank =
        RankFromScree(pca.shares, options.variance_share, result.warnings);

  NmfOptions nmf;
  nmf.rank = result.options.rank;
  nmf.restarts = options.restarts;
  nmf.seed = options.seed;
  nmf.simplest_spectra = !options.plain_fit;
  UNMIX_ASSIGN_OR_RETURN(result.patterns,
                         Factorize({std::move(matrix)}, nmf, context));
  std::ranges::move(std::exchange(result.patterns.warnings, {}),
                    std::back_inserter(result.warnings));
  MeasureSpread(result, context);
  UNMIX_RETURN_IF_ERROR(ClusterSamples(
      pca.factors.amounts,
      {labels.begin(), labels.end() - static_cast<ptrdiff_t>(qcs)}, result,
      context));
  AddQcs(qc_rows, std::span(labels).last(qcs), result, context);
  result.groups =
      GroupSamples(SteadiestOf(result.patterns).amounts, result.samples);
  return result;
}

}  // namespace unmix
