// core/analysis/inspect: takes an input file, and says what it holds without
// analysing it. This file reads a whole run and counts its scans. extent.h
// estimates the size of any input from its first bytes, so that a job's memory
// and time can be planned.

#ifndef UNMIX_CORE_ANALYSIS_INSPECT_INSPECT_H_
#define UNMIX_CORE_ANALYSIS_INSPECT_INSPECT_H_

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "core/base/context.h"
#include "core/io/input_file.h"

namespace unmix {

// Over the MS1 and MS2 scans, as the file stores them.
struct RunSummary {
  int64_t ms1_scans = 0;
  int64_t ms2_scans = 0;
  double total_intensity = 0;
  // The latest start of a scan, if any has one.
  std::optional<double> last_seconds;
  std::vector<std::string> warnings;
};

// Reads the whole of a run. Unless it is netCDF, the memory does not grow with
// it.
absl::StatusOr<RunSummary> InspectRun(const InputFile& file, Context& context);

}  // namespace unmix

#endif  // UNMIX_CORE_ANALYSIS_INSPECT_INSPECT_H_
