#include "core/io/runs/run_reader.h"

#include <utility>

#include "core/base/errors.h"
#include "core/base/status_macros.h"
#include "core/io/file_kind.h"
#include "core/io/runs/scan_sink.h"
#include "core/run/ion_mobility.h"

namespace unmix {

absl::StatusOr<std::vector<std::string>> ReadScans(
    const InputFile& file, Context& context,
    absl::FunctionRef<void(Scan)> on_scan) {
  UNMIX_ASSIGN_OR_RETURN(const FileFormat format,
                         DetectFormat(file, FileKind::kRun));
  const auto read = format == FileFormat::kMzml    ? ReadMzml
                    : format == FileFormat::kMzxml ? ReadMzxml
                                                   : ReadAndi;
  ScanSink sink(on_scan);
  UNMIX_RETURN_IF_ERROR(read(file, context, sink));
  return sink.Warnings(file.name);
}

absl::StatusOr<std::vector<std::string>> ReadRun(const InputFile& file,
                                                 Context& context, Run& run) {
  MobilitySummer summer(run);
  UNMIX_ASSIGN_OR_RETURN(std::vector<std::string> warnings,
                         ReadScans(file, context, [&](Scan scan) {
                           summer.Add(std::move(scan));
                         }));
  summer.Flush();
  if (run.scans().empty()) return UnsuitableDataError(warnings.back());
  return warnings;
}

}  // namespace unmix
