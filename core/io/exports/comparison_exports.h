#ifndef UNMIX_CORE_IO_EXPORTS_COMPARISON_EXPORTS_H_
#define UNMIX_CORE_IO_EXPORTS_COMPARISON_EXPORTS_H_

#include "absl/status/status.h"
#include "absl/strings/string_view.h"
#include "core/comparison/comparison.h"
#include "core/io/exports/export_sink.h"

namespace unmix {

// The word of the tables and of the report.
absl::string_view NameOf(LeftOut reason);

// Exports areas_filtered.csv, quality_control.tsv, metaboanalyst.csv and
// methods.txt and, if there is anything to say, areas_corrected.csv,
// statistics.tsv and pca_scores.tsv.
absl::Status ExportComparison(const Comparison& comparison, ExportSink& sink);

}  // namespace unmix

#endif  // UNMIX_CORE_IO_EXPORTS_COMPARISON_EXPORTS_H_
