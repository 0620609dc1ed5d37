// Makes one matrix of several tables of spectra.

#ifndef UNMIX_CORE_IO_SPECTRA_STACK_SPECTRA_H_
#define UNMIX_CORE_IO_SPECTRA_STACK_SPECTRA_H_

#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "core/base/table.h"

namespace unmix {

// The rows of all `tables`, in their order. A repeated row name gets a number.
//
// If all have the same column names, these stay. Otherwise the names must be
// numbers, and the rows are interpolated linearly onto the finest of the axes,
// within the range that all share. A cell beside a missing one is missing.
// Messages know a table by its first row.
absl::StatusOr<Table> StackSpectra(std::vector<Table> tables,
                                   std::vector<std::string>& warnings);

}  // namespace unmix

#endif  // UNMIX_CORE_IO_SPECTRA_STACK_SPECTRA_H_
