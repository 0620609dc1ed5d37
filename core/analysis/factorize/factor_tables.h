// Between named tables and Armadillo's matrices.

#ifndef UNMIX_CORE_ANALYSIS_FACTORIZE_FACTOR_TABLES_H_
#define UNMIX_CORE_ANALYSIS_FACTORIZE_FACTOR_TABLES_H_

#include <armadillo>
#include <string>
#include <vector>

#include "core/analysis/factorize/factorize.h"
#include "core/nmf/algebra/factors.h"

namespace unmix {

// Frees the table's values. The result is incomplete if `context` is cancelled.
arma::mat TakeValues(Table& table, Context& context);

// Named after the rows and columns of `matrix`.
FactorTables ToTables(const Factors& factors, const Table& matrix,
                      const std::vector<std::string>& components);

}  // namespace unmix

#endif  // UNMIX_CORE_ANALYSIS_FACTORIZE_FACTOR_TABLES_H_
