#include "core/comparison/score_plot.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <string>
#include <utility>
#include <vector>

#include "absl/functional/function_ref.h"
#include "core/base/status_macros.h"
#include "core/comparison/log_areas.h"
#include "core/nmf/algebra/pca.h"

namespace unmix {
namespace {

// To mean 0 and variance 1. A missing cell becomes the mean.
void Autoscale(arma::vec& column) {
  // In logarithms: areas that differ by rounding alone.
  constexpr double kLeastSd = 1e-9;
  const arma::vec known = column(arma::find_finite(column));
  const double sd = known.size() > 1 ? arma::stddev(known) : 0;
  if (sd < kLeastSd) {
    column.zeros();
    return;
  }
  column -= arma::mean(known);
  column /= sd;
  column.replace(arma::datum::nan, 0);
}

// `x` has a row for each of `placed`. The QCs do not count, since the
// correction aims at them.
std::optional<double> BatchShareOf(const arma::mat& x,
                                   const std::vector<size_t>& placed,
                                   const std::vector<StudySample>& samples) {
  std::map<std::string, std::vector<arma::uword>> batches;
  std::vector<arma::uword> all;
  for (size_t k = 0; k < placed.size(); ++k) {
    if (samples[placed[k]].type != SampleType::kSample) continue;
    batches[samples[placed[k]].batch].push_back(k);
    all.push_back(k);
  }
  const auto squares_in = [&](const std::vector<arma::uword>& rows) {
    return arma::accu(arma::var(x.rows(arma::uvec(rows)), 1, 0)) *
           static_cast<double>(rows.size());
  };
  const double total = batches.size() > 1 ? squares_in(all) : 0;
  if (total == 0) return std::nullopt;
  double within = 0;
  for (const auto& [name, rows] : batches) within += squares_in(rows);
  return 1 - within / total;
}

absl::StatusOr<ScorePlot> ScorePlotOf(
    const Comparison& comparison, const std::vector<size_t>& placed,
    absl::FunctionRef<std::span<const double>(size_t)> areas_of,
    Context& context) {
  // Later ones are seldom looked at.
  constexpr size_t kComponents = 5;
  // Finding more makes the first ones exact, also where noise dominates.
  constexpr int kComponentsFound = 30;
  arma::mat x(placed.size(), comparison.tested.size());
  for (size_t j = 0; j < x.n_cols; ++j) {
    const Observations logs = LogAreasOf(areas_of(comparison.tested[j]));
    for (size_t k = 0; k < placed.size(); ++k) x(k, j) = logs[placed[k]].value;
    arma::vec column = x.unsafe_col(j);
    Autoscale(column);
  }
  ScorePlot plot;
  plot.batch_share = BatchShareOf(x, placed, comparison.table.samples);
  InnerContext silent(context);
  UNMIX_ASSIGN_OR_RETURN(
      const PrincipalComponents components,
      FindPrincipalComponents(
          std::move(x),
          std::min(kComponentsFound, static_cast<int>(placed.size()) - 1),
          comparison.options.seed, silent));
  for (size_t c = 0;
       c < std::min<size_t>(kComponents, components.shares.size()); ++c) {
    plot.shares.push_back(components.shares[c]);
    std::vector<double>& scores =
        plot.scores.emplace_back(comparison.table.samples.size(), NAN);
    for (size_t k = 0; k < placed.size(); ++k)
      scores[placed[k]] = components.factors.amounts(k, c);
  }
  return plot;
}

}  // namespace

absl::Status PlaceSamples(Comparison& comparison, Context& context) {
  std::vector<size_t> placed;
  for (size_t s = 0; s < comparison.table.samples.size(); ++s) {
    if (comparison.table.samples[s].type != SampleType::kBlank &&
        !comparison.is_standard[s])
      placed.push_back(s);
  }
  // Fewer do not span a plane.
  if (placed.size() < 3 || comparison.tested.size() < 2)
    return absl::OkStatus();
  UNMIX_ASSIGN_OR_RETURN(
      comparison.scores,
      ScorePlotOf(
          comparison, placed,
          [&](size_t i) {
            return std::span<const double>(comparison.rows[i].corrected);
          },
          context));
  if (!comparison.is_corrected()) return absl::OkStatus();
  UNMIX_ASSIGN_OR_RETURN(
      comparison.measured_scores,
      ScorePlotOf(
          comparison, placed,
          [&](size_t i) {
            return std::span<const double>(comparison.table.areas[i]);
          },
          context));
  return absl::OkStatus();
}

}  // namespace unmix
