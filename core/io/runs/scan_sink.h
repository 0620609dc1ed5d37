// What the readers of runs have in common.

#ifndef UNMIX_CORE_IO_RUNS_SCAN_SINK_H_
#define UNMIX_CORE_IO_RUNS_SCAN_SINK_H_

#include <cstdint>
#include <string>
#include <vector>

#include "absl/functional/function_ref.h"
#include "absl/status/statusor.h"
#include "core/base/context.h"
#include "core/io/input_file.h"
#include "core/run/scan.h"

namespace unmix {

// Passes scans on with their peaks sorted, and counts what the user should know
// of.
class ScanSink {
 public:
  explicit ScanSink(absl::FunctionRef<void(Scan)> on_scan)
      : on_scan_(on_scan) {}

  void Add(Scan scan);

  // If there was no scan, the last one says what to do.
  std::vector<std::string> Warnings(absl::string_view name) const;

  // Spectra that are neither MS1 nor MS2.
  int64_t skipped = 0;
  int64_t chromatograms = 0;
  int64_t offsets_as_edges = 0;
  // The spectra that the file's index lists, if it has one.
  int64_t indexed = 0;

 private:
  absl::FunctionRef<void(Scan)> on_scan_;
  int64_t scans_ = 0;
  int64_t unsorted_ = 0;
  int64_t with_mobility_ = 0;
  bool scanning_quadrupole_ = false;
};

absl::Status BadRunError(absl::string_view problem);

// The number of peaks that `text` declares.
absl::StatusOr<size_t> PeakCountOf(absl::string_view text);

// mzML 1.1.
absl::Status ReadMzml(const InputFile& file, Context& context, ScanSink& sink);
// mzXML 2 and 3.
absl::Status ReadMzxml(const InputFile& file, Context& context, ScanSink& sink);
// ANDI-MS (ASTM E2077), in classic netCDF or netCDF-4.
absl::Status ReadAndi(const InputFile& file, Context& context, ScanSink& sink);

}  // namespace unmix

#endif  // UNMIX_CORE_IO_RUNS_SCAN_SINK_H_
