// The size of an ANDI-MS run in netCDF-4. ReadAndi() is in scan_sink.h.

#ifndef UNMIX_CORE_IO_RUNS_ANDI_READER_H_
#define UNMIX_CORE_IO_RUNS_ANDI_READER_H_

#include "absl/status/statusor.h"
#include "core/io/input_file.h"

namespace unmix {

struct Netcdf4Size {
  double scans = 0;
  double points = 0;
  // Once they are inflated.
  double array_bytes = 0;
};

// Holds the whole file for a moment, but inflates none of its arrays.
absl::StatusOr<Netcdf4Size> MeasureNetcdf4(const InputFile& file);

}  // namespace unmix

#endif  // UNMIX_CORE_IO_RUNS_ANDI_READER_H_
