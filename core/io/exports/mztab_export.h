#ifndef UNMIX_CORE_IO_EXPORTS_MZTAB_EXPORT_H_
#define UNMIX_CORE_IO_EXPORTS_MZTAB_EXPORT_H_

#include "absl/status/status.h"
#include "core/io/exports/compound_result.h"
#include "core/io/exports/export_sink.h"

namespace unmix {

// Exports the compounds as mzTab-M 2.0.
absl::Status ExportMztab(const CompoundResult& result, ExportSink& sink);

}  // namespace unmix

#endif  // UNMIX_CORE_IO_EXPORTS_MZTAB_EXPORT_H_
