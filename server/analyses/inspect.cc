#include "server/analyses/inspect.h"

#include "core/analysis/inspect.h"
#include "core/base/status_macros.h"
#include "core/io/csv_reader.h"
#include "core/io/file_kind.h"

namespace unmix::server {

absl::StatusOr<v1::FileSummary> Inspect(const InputFile& file,
                                        LibraryCache& libraries,
                                        Context& context) {
  UNMIX_ASSIGN_OR_RETURN(const FileKind kind, DetectFileKind(file));
  v1::FileSummary summary;
  std::vector<std::string> warnings;
  switch (kind) {
    case FileKind::kRun: {
      UNMIX_ASSIGN_OR_RETURN(const RunSummary run, InspectRun(file, context));
      summary.mutable_run()->set_ms1_scans(run.ms1_scans);
      summary.mutable_run()->set_ms2_scans(run.ms2_scans);
      summary.mutable_run()->set_total_intensity(run.total_intensity);
      if (run.last_seconds)
        summary.mutable_run()->set_last_seconds(*run.last_seconds);
      warnings = run.warnings;
      break;
    }
    case FileKind::kLibrary: {
      UNMIX_ASSIGN_OR_RETURN(const auto library, libraries.Get(file, context));
      summary.mutable_library()->set_spectra(std::ssize(library->records()));
      warnings = library->warnings();
      break;
    }
    case FileKind::kTable: {
      UNMIX_ASSIGN_OR_RETURN(const TableFile read, ReadCsv(file, context));
      summary.mutable_table()->set_rows(std::ssize(read.table.row_names));
      summary.mutable_table()->set_columns(std::ssize(read.table.column_names));
      warnings = read.warnings;
      break;
    }
  }
  summary.mutable_warnings()->Add(warnings.begin(), warnings.end());
  return summary;
}

}  // namespace unmix::server
