#include "core/analysis/factorize/factor_tables.h"

#include <algorithm>
#include <cstddef>

namespace unmix {

arma::mat TakeValues(Table& table, Context& context) {
  arma::mat x(table.rows(), table.columns(), arma::fill::none);
  // Armadillo stores by column, a Table by row. In tiles of 8 KiB, so that both
  // sides of the copy stay in cache.
  constexpr size_t kTileSide = 32;
  context
      .ParallelFor(
          (table.columns() + kTileSide - 1) / kTileSide,
          [&](size_t tile) {
            const size_t end =
                std::min((tile + 1) * kTileSide, table.columns());
            for (size_t first = 0; first < table.rows(); first += kTileSide) {
              for (size_t j = tile * kTileSide; j < end; ++j) {
                for (size_t i = first;
                     i < std::min(first + kTileSide, table.rows()); ++i)
                  x.at(i, j) = table.at(i, j);
              }
            }
          })
      .IgnoreError();
  table.values = std::vector<double>();
  return x;
}

FactorTables ToTables(const Factors& factors, const Table& matrix,
                      const std::vector<std::string>& components) {
  const arma::mat amounts = factors.amounts.t();
  return {{matrix.row_names, components, {amounts.begin(), amounts.end()}},
          {components,
           matrix.column_names,
           {factors.spectra.begin(), factors.spectra.end()}}};
}

}  // namespace unmix
