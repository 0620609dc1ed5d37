// The factors of a result as CSV files.

#ifndef UNMIX_CORE_ANALYSIS_FACTORIZE_FACTOR_EXPORTS_H_
#define UNMIX_CORE_ANALYSIS_FACTORIZE_FACTOR_EXPORTS_H_

#include "absl/status/status.h"
#include "core/analysis/factorize/factorize.h"
#include "core/io/exports/export_sink.h"

namespace unmix {

// Exports amounts.csv and spectra.csv.
absl::Status ExportFactors(const FactorTables& factors, ExportSink& sink);

// The same, with their mean and standard deviation if there were restarts.
absl::Status ExportFactors(const FactorizeResult& result, ExportSink& sink);

}  // namespace unmix

#endif  // UNMIX_CORE_ANALYSIS_FACTORIZE_FACTOR_EXPORTS_H_
