#include "core/nmf/residuals.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <vector>

#include "core/base/status_macros.h"

namespace unmix {
namespace {

size_t DivideUp(size_t count, size_t by) { return (count + by - 1) / by; }

// For each row, the sums of squares of its residuals and of its cells.
using RowSums = arma::mat;

// Writes only to these columns' places in `summary`.
void AddColumns(const ScaledData& data, const Factors& factors, size_t first,
                size_t last, RowSums& rows, ResidualSummary& summary) {
  const arma::mat fitted =
      factors.amounts * (factors.spectra.rows(first, last) / data.unit).t();
  for (size_t j = first; j <= last; ++j) {
    double error = 0;
    double signal = 0;
    double cells = 0;
    for (size_t tile = 0, i = 0; tile < summary.tiles.size(); ++tile) {
      double& extreme = summary.tiles[tile][j / summary.tile_columns];
      for (const size_t end =
               std::min<size_t>(i + summary.tile_rows, data.x.n_rows);
           i < end; ++i) {
        if (!data.known.empty() && data.known.at(i, j) == 0) continue;
        const double value = std::max(0.0, data.x.at(i, j));
        const double residual = value - fitted.at(i, j - first);
        rows.at(0, i) += residual * residual;
        rows.at(1, i) += value * value;
        error += residual * residual;
        signal += value * value;
        ++cells;
        if (std::isnan(extreme) ||
            std::abs(data.unit * residual) > std::abs(extreme))
          extreme = data.unit * residual;
      }
    }
    cells = std::max(cells, 1.0);
    summary.rms_by_column[j] = data.unit * std::sqrt(error / cells);
    summary.signal_by_column[j] = data.unit * std::sqrt(signal / cells);
  }
}

}  // namespace

absl::StatusOr<ResidualSummary> SummarizeResiduals(const ScaledData& data,
                                                   const Factors& factors,
                                                   Context& context) {
  // About what a plot can show, so that a result stays small for any matrix.
  constexpr size_t kMaxTilesDown = 150;
  constexpr size_t kMaxTilesAcross = 600;
  // Of the product of the factors: 2 MiB, in place of a second matrix.
  constexpr size_t kCellsAtOnce = 1 << 18;
  // Each keeps sums for all rows. Their number must not follow that of the
  // threads, or the rounding would.
  constexpr size_t kMaxStripes = 8;
  const size_t rows = data.x.n_rows;
  const size_t columns = data.x.n_cols;
  ResidualSummary summary;
  summary.tile_rows = DivideUp(rows, kMaxTilesDown);
  summary.tile_columns = DivideUp(columns, kMaxTilesAcross);
  const size_t across = DivideUp(columns, summary.tile_columns);
  summary.tiles.assign(DivideUp(rows, summary.tile_rows),
                       std::vector<double>(across, arma::datum::nan));
  summary.rms_by_column.resize(columns);
  summary.signal_by_column.resize(columns);

  // A stripe is whole tiles, so that no two threads share one.
  const size_t width =
      summary.tile_columns *
      DivideUp(across,
               std::min(kMaxStripes, DivideUp(data.x.n_elem, kCellsAtOnce)));
  const size_t step = DivideUp(kCellsAtOnce, rows);
  std::vector<RowSums> stripes(DivideUp(columns, width), RowSums(2, rows));
  UNMIX_RETURN_IF_ERROR(context.ParallelFor(stripes.size(), [&](size_t s) {
    const size_t end = std::min(columns, (s + 1) * width);
    for (size_t j = s * width; j < end && !context.cancelled(); j += step)
      AddColumns(data, factors, j, std::min(j + step, end) - 1, stripes[s],
                 summary);
  }));
  UNMIX_RETURN_IF_ERROR(context.CheckCancelled());
  RowSums sums(2, rows);
  for (const RowSums& stripe : stripes) sums += stripe;
  for (size_t i = 0; i < rows; ++i)
    summary.relative_by_row.push_back(
        sums(1, i) > 0 ? std::sqrt(sums(0, i) / sums(1, i)) : 0);
  return summary;
}

}  // namespace unmix
