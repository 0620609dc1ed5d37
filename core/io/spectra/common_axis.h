// Puts spectra onto one axis.

#ifndef UNMIX_CORE_IO_SPECTRA_COMMON_AXIS_H_
#define UNMIX_CORE_IO_SPECTRA_COMMON_AXIS_H_

#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "core/base/table.h"

namespace unmix {

// Spectra that share an axis.
struct SpectraOnAxis {
  // At least one.
  std::vector<std::string> names;
  // At least two points, which rise throughout or fall throughout.
  std::vector<double> axis;
  // Row after row.
  std::vector<double> values;
};

// As StackSpectra(), for at least one part.
absl::StatusOr<Table> JoinOnCommonAxis(std::vector<SpectraOnAxis> parts,
                                       std::vector<std::string>& warnings);

}  // namespace unmix

#endif  // UNMIX_CORE_IO_SPECTRA_COMMON_AXIS_H_
