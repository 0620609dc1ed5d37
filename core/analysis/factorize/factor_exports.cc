#include "core/analysis/factorize/factor_exports.h"

#include <ostream>
#include <string>

#include "core/base/status_macros.h"
#include "core/io/tables/csv_writer.h"

namespace unmix {
namespace {

absl::Status ExportPair(const FactorTables& factors, const std::string& suffix,
                        ExportSink& sink) {
  UNMIX_RETURN_IF_ERROR(sink.AddExport(
      "amounts" + suffix,
      [&](std::ostream& out) { WriteCsv(factors.amounts, "sample", out); }));
  return sink.AddExport("spectra" + suffix, [&](std::ostream& out) {
    WriteCsv(factors.spectra, "component", out);
  });
}

}  // namespace

absl::Status ExportFactors(const FactorTables& factors, ExportSink& sink) {
  return ExportPair(factors, ".csv", sink);
}

absl::Status ExportFactors(const FactorizeResult& result, ExportSink& sink) {
  UNMIX_RETURN_IF_ERROR(ExportFactors(result.factors, sink));
  if (!result.mean) return absl::OkStatus();
  UNMIX_RETURN_IF_ERROR(ExportPair(*result.mean, "_mean.csv", sink));
  return ExportPair(*result.standard_deviation, "_sd.csv", sink);
}

}  // namespace unmix
