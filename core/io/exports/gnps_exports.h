// The tables that go with spectra.mgf to GNPS's feature-based molecular
// networking, in the layout that it knows from mzmine.

#ifndef UNMIX_CORE_IO_EXPORTS_GNPS_EXPORTS_H_
#define UNMIX_CORE_IO_EXPORTS_GNPS_EXPORTS_H_

#include "absl/status/status.h"
#include "core/io/exports/compound_result.h"
#include "core/io/exports/export_sink.h"

namespace unmix {

// Exports gnps_quant.csv and gnps_edges.csv and, for a study,
// gnps_metadata.tsv.
absl::Status ExportForGnps(const CompoundResult& result, ExportSink& sink);

}  // namespace unmix

#endif  // UNMIX_CORE_IO_EXPORTS_GNPS_EXPORTS_H_
