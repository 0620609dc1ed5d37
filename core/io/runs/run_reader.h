// core/io/runs: takes an mzML, mzXML or ANDI-MS file, and gives its MS1 and MS2
// scans, one by one or as a Run.
//
// This file tells the format and calls its reader: mzml_reader.cc (with
// mzml_spectrum.h, mzml_array.h and zstd_array.h), mzxml_reader.cc, or
// andi_reader.cc (with netcdf_file.h, and hdf5_arrays.h for netCDF-4). Each
// passes its scans to scan_sink.h, which sorts their peaks and words the
// warnings. mzml_writer.h writes scans back out.

#ifndef UNMIX_CORE_IO_RUNS_RUN_READER_H_
#define UNMIX_CORE_IO_RUNS_RUN_READER_H_

#include <string>
#include <vector>

#include "absl/functional/function_ref.h"
#include "absl/status/statusor.h"
#include "core/base/context.h"
#include "core/io/input_file.h"
#include "core/run/run.h"

namespace unmix {

// Streams the MS1 and MS2 scans to `on_scan` as the file stores them and in its
// order, with their peaks sorted. Returns warnings about what was skipped or
// repaired. No index is used.
//
// A truncated file is an error, which shows only at its end: do not act on the
// scans before this returns.
absl::StatusOr<std::vector<std::string>> ReadScans(
    const InputFile& file, Context& context,
    absl::FunctionRef<void(Scan)> on_scan);

// Adds the scans to `run`, with ion mobility summed over. It is an error if
// there are none.
absl::StatusOr<std::vector<std::string>> ReadRun(const InputFile& file,
                                                 Context& context, Run& run);

}  // namespace unmix

#endif  // UNMIX_CORE_IO_RUNS_RUN_READER_H_
