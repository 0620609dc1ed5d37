#include "core/analysis/factorize/factor_exports.h"

#include <ostream>
#include <string>

#include "core/analysis/factorize/component_peaks.h"
#include "core/base/status_macros.h"
#include "core/base/text.h"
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
  UNMIX_RETURN_IF_ERROR(ExportPair(factors, ".csv", sink));
  return sink.AddExport("peaks.tsv", [&](std::ostream& out) {
    WriteRow({"component", "position", "height", "share"}, '\t', out);
    const std::vector<std::vector<ComponentPeak>> peaks = PeaksOf(factors);
    for (size_t k = 0; k < peaks.size(); ++k) {
      for (const auto& [column, height, share] : peaks[k])
        WriteRow(
            {factors.spectra.row_names[k], factors.spectra.column_names[column],
             FormatFixed(height, 3), FormatFixed(share, 3)},
            '\t', out);
    }
  });
}

absl::Status ExportFactors(const FactorizeResult& result, ExportSink& sink) {
  UNMIX_RETURN_IF_ERROR(ExportFactors(result.factors, sink));
  if (!result.mean) return absl::OkStatus();
  UNMIX_RETURN_IF_ERROR(ExportPair(*result.mean, "_mean.csv", sink));
  return ExportPair(*result.standard_deviation, "_sd.csv", sink);
}

}  // namespace unmix
