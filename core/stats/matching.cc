#include "core/stats/matching.h"

#include <algorithm>
#include <cmath>
#include <limits>

namespace unmix {
namespace {

// The Hungarian method by shortest augmenting paths, for no more rows than
// columns. Returns each column's row, or the number of rows if it has none.
std::vector<arma::uword> CheapestAssignment(const arma::mat& costs) {
  const arma::uword none = costs.n_rows;
  // One more column, from which each search sets out.
  const arma::uword source = costs.n_cols;
  std::vector<arma::uword> row_of(source + 1, none);
  std::vector<double> row_price(costs.n_rows);
  std::vector<double> column_price(source + 1);
  for (arma::uword row = 0; row < costs.n_rows; ++row) {
    std::vector<double> distance(source + 1,
                                 std::numeric_limits<double>::infinity());
    std::vector<arma::uword> came_from(source + 1);
    std::vector<bool> reached(source + 1);
    arma::uword column = source;
    for (row_of[source] = row; row_of[column] != none;) {
      reached[column] = true;
      arma::uword nearest = source;
      for (arma::uword j = 0; j < source; ++j) {
        if (reached[j]) continue;
        const double reduced = costs(row_of[column], j) -
                               row_price[row_of[column]] - column_price[j];
        if (reduced < distance[j]) {
          distance[j] = reduced;
          came_from[j] = column;
        }
        if (nearest == source || distance[j] < distance[nearest]) nearest = j;
      }
      const double step = distance[nearest];
      for (arma::uword j = 0; j <= source; ++j) {
        if (reached[j]) row_price[row_of[j]] += step;
        (reached[j] ? column_price[j] : distance[j]) -= step;
      }
      column = nearest;
    }
    for (; column != source; column = came_from[column])
      row_of[column] = row_of[came_from[column]];
  }
  row_of.pop_back();
  return row_of;
}

double SdrOf(double cosine) {
  // Of the energy. It keeps the ratio finite, within 120 dB either way.
  constexpr double kLeastShare = 1e-12;
  const double along =
      std::clamp(cosine * cosine, kLeastShare, 1 - kLeastShare);
  return 10 * std::log10(along / (1 - along));
}

}  // namespace

std::vector<std::optional<arma::uword>> BestAssignment(const arma::mat& gains) {
  const bool transposed = gains.n_rows > gains.n_cols;
  const arma::mat costs =
      transposed ? arma::mat(-gains.t()) : arma::mat(-gains);
  const std::vector<arma::uword> row_of = CheapestAssignment(costs);
  std::vector<std::optional<arma::uword>> partners(gains.n_rows);
  for (arma::uword column = 0; column < row_of.size(); ++column) {
    if (const arma::uword row = row_of[column]; row < costs.n_rows)
      partners[transposed ? column : row] = transposed ? row : column;
  }
  return partners;
}

std::vector<ComponentMatch> MatchComponents(const arma::mat& references,
                                            const arma::mat& estimates) {
  const arma::mat cosines =
      arma::normalise(references).t() * arma::normalise(estimates);
  const std::vector<std::optional<arma::uword>> partners =
      BestAssignment(cosines);
  std::vector<ComponentMatch> matches;
  for (arma::uword reference = 0; reference < partners.size(); ++reference) {
    if (!partners[reference]) continue;
    const double cosine =
        std::min(cosines(reference, *partners[reference]), 1.0);
    matches.push_back({reference, *partners[reference], cosine, SdrOf(cosine)});
  }
  return matches;
}

}  // namespace unmix
