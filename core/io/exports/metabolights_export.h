#ifndef UNMIX_CORE_IO_EXPORTS_METABOLIGHTS_EXPORT_H_
#define UNMIX_CORE_IO_EXPORTS_METABOLIGHTS_EXPORT_H_

#include "absl/status/status.h"
#include "core/io/exports/compound_result.h"
#include "core/io/exports/export_sink.h"

namespace unmix {

// Exports m_unmix_maf.tsv, the metabolite assignment file of MetaboLights.
// `result` has a comparison, whose corrected areas it takes.
absl::Status ExportForMetaboLights(const CompoundResult& result,
                                   ExportSink& sink);

}  // namespace unmix

#endif  // UNMIX_CORE_IO_EXPORTS_METABOLIGHTS_EXPORT_H_
