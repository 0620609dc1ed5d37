#ifndef UNMIX_CORE_IO_EXPORTS_SPECTRUM_EXPORTS_H_
#define UNMIX_CORE_IO_EXPORTS_SPECTRUM_EXPORTS_H_

#include "absl/status/status.h"
#include "core/io/exports/compound_result.h"
#include "core/io/exports/export_sink.h"

namespace unmix {

// Exports the compounds' spectra as MSP and MGF.
absl::Status ExportSpectra(const CompoundResult& result, ExportSink& sink);

}  // namespace unmix

#endif  // UNMIX_CORE_IO_EXPORTS_SPECTRUM_EXPORTS_H_
