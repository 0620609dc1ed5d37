#ifndef UNMIX_CORE_IO_RUNS_MZML_WRITER_H_
#define UNMIX_CORE_IO_RUNS_MZML_WRITER_H_

#include <ostream>
#include <vector>

#include "core/run/scan.h"

namespace unmix {

// Writes `scans` as mzML 1.1 without an index: m/z in 64 bits, intensities
// in 32.
void WriteMzml(const std::vector<Scan>& scans, std::ostream& out);

}  // namespace unmix

#endif  // UNMIX_CORE_IO_RUNS_MZML_WRITER_H_
