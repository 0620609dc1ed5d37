#ifndef UNMIX_CORE_ANALYSIS_CLASSIFY_CLASSIFY_EXPORTS_H_
#define UNMIX_CORE_ANALYSIS_CLASSIFY_CLASSIFY_EXPORTS_H_

#include "absl/status/status.h"
#include "core/analysis/classify/classify.h"
#include "core/io/exports/export_sink.h"

namespace unmix {

// Exports the patterns as factors, clusters.tsv and, if the samples had a
// sheet, groups.tsv.
absl::Status ExportClassification(const ClassifyResult& result,
                                  ExportSink& sink);

}  // namespace unmix

#endif  // UNMIX_CORE_ANALYSIS_CLASSIFY_CLASSIFY_EXPORTS_H_
