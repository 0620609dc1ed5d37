// The size of an input, for planning a job.

#ifndef UNMIX_CORE_ANALYSIS_INSPECT_EXTENT_H_
#define UNMIX_CORE_ANALYSIS_INSPECT_EXTENT_H_

#include <optional>

#include "core/base/table.h"
#include "core/io/file_kind.h"
#include "core/run/run.h"

namespace unmix {

// How much an input holds. The counts are real numbers because they are
// estimates, and get multiplied.
struct Extent {
  // Absent if it is of no known kind.
  std::optional<FileKind> kind = std::nullopt;
  // Of a table, either way round.
  double rows = 0;
  double columns = 0;
  bool has_missing_cells = false;
  // Scans and their centroids, or records and their peaks.
  double spectra = 0;
  double peaks = 0;
  // What its reader holds of the file itself.
  double held_bytes = 0;
};

// From the first few megabytes, so it is quick, and blind to missing cells. It
// leaves the faults of a file for its reader to name.
Extent EstimateExtent(const InputFile& file);

Extent ExtentOf(const Table& table);
Extent ExtentOf(const Run& run);

}  // namespace unmix

#endif  // UNMIX_CORE_ANALYSIS_INSPECT_EXTENT_H_
