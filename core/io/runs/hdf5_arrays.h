// Takes named arrays and attributes out of an HDF5 file, as netCDF-4 is one.

#ifndef UNMIX_CORE_IO_RUNS_HDF5_ARRAYS_H_
#define UNMIX_CORE_IO_RUNS_HDF5_ARRAYS_H_

#include <cstddef>
#include <span>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "core/base/context.h"
#include "core/io/binary_numbers.h"

namespace unmix {

struct Hdf5Request {
  // Those of one dimension, in the root group.
  std::span<const char* const> datasets;
  // Of each of these, and of the file.
  std::span<const char* const> attributes;
  bool with_values = true;
};

struct Hdf5Arrays {
  struct Array {
    // Empty for the file itself.
    std::string dataset;
    // Empty for the dataset's own values.
    std::string attribute;
    // Its kind is 'c' for text.
    NumberType type;
    size_t length = 0;
    // Its place in `bytes`. What was never written takes no room.
    size_t begin = 0;
    size_t size = 0;
  };

  std::vector<Array> arrays;
  std::string bytes;
};

// Gives what the file in `image` has of the request. It is refused if any of
// that lies in another file or needs a plugin. Errors do not name it.
//
// The library is neither thread-safe nor proof against damage, so it runs in a
// process of its own.
absl::StatusOr<Hdf5Arrays> ReadHdf5Arrays(std::string image,
                                          const Hdf5Request& request,
                                          const Context& context);

}  // namespace unmix

#endif  // UNMIX_CORE_IO_RUNS_HDF5_ARRAYS_H_
