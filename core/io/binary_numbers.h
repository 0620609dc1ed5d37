// Arrays of binary numbers, as mzML, netCDF and NumPy store them.

#ifndef UNMIX_CORE_IO_BINARY_NUMBERS_H_
#define UNMIX_CORE_IO_BINARY_NUMBERS_H_

#include <cstddef>
#include <vector>

#include "absl/strings/string_view.h"

namespace unmix {

struct NumberType {
  bool IsKnown() const;

  // 'f' for IEEE floats, 'i' and 'u' for signed and unsigned integers.
  char kind = 0;
  size_t bytes = 0;
  bool big_endian = false;
};

// Appends the whole numbers of `type` that `bytes` hold; none if the type is
// not known.
void AppendNumbers(absl::string_view bytes, NumberType type,
                   std::vector<double>& values);

}  // namespace unmix

#endif  // UNMIX_CORE_IO_BINARY_NUMBERS_H_
