#ifndef UNMIX_CORE_IO_EXPORTS_COMPOUND_EXPORTS_H_
#define UNMIX_CORE_IO_EXPORTS_COMPOUND_EXPORTS_H_

#include "absl/status/status.h"
#include "core/io/exports/compound_result.h"
#include "core/io/exports/export_sink.h"

namespace unmix {

// Exports all files of a result of identify or resolve. docs/exports.md
// describes them.
absl::Status ExportCompounds(const CompoundResult& result, ExportSink& sink);

}  // namespace unmix

#endif  // UNMIX_CORE_IO_EXPORTS_COMPOUND_EXPORTS_H_
