// The HDF5 library, loaded on first use. Linked, it and curl would add up to
// 3 ms to every start of the server.

#ifndef UNMIX_CORE_IO_RUNS_HDF5_LIBRARY_H_
#define UNMIX_CORE_IO_RUNS_HDF5_LIBRARY_H_

#include <hdf5/serial/hdf5.h>

#include "absl/status/statusor.h"

namespace unmix {

// clang-format off
#define UNMIX_HDF5_SYMBOLS(X)                                                 \
  X(H5open) X(H5Eset_auto2) X(H5PLset_loading_state) X(H5Zfilter_avail)       \
  X(H5P_CLS_FILE_ACCESS_ID_g) X(H5Pcreate) X(H5Pset_fapl_core)                \
  X(H5Pset_file_image) X(H5Pset_file_image_callbacks) X(H5Pget_layout)        \
  X(H5Pget_external_count) X(H5Pget_chunk) X(H5Pget_nfilters)                 \
  X(H5Pget_filter2) X(H5Fopen) X(H5Lexists) X(H5Lget_val) X(H5Dopen2)         \
  X(H5Dclose) X(H5Dget_create_plist) X(H5Dget_space) X(H5Dget_type)           \
  X(H5Dget_num_chunks) X(H5Dget_storage_size) X(H5Dread) X(H5Aexists)         \
  X(H5Aopen) X(H5Aget_space) X(H5Aget_type) X(H5Aread) X(H5Screate_simple)    \
  X(H5Sclose) X(H5Sselect_hyperslab) X(H5Sget_simple_extent_ndims)            \
  X(H5Sget_simple_extent_npoints) X(H5Tget_class) X(H5Tget_size)              \
  X(H5Tget_sign) X(H5Tis_variable_str) X(H5Tget_native_type)
// clang-format on

// Its functions, under their own names.
struct Hdf5Library {
// NOLINTNEXTLINE(bugprone-macro-parentheses): it declares a name.
#define UNMIX_HDF5_MEMBER(name) decltype(&::name) name = nullptr;
  UNMIX_HDF5_SYMBOLS(UNMIX_HDF5_MEMBER)
#undef UNMIX_HDF5_MEMBER

  // H5P_FILE_ACCESS, once H5open() has been called.
  hid_t FileAccessClass() const;
};

// Thread-safe, unlike the library, which is for RunInChild() alone.
const absl::StatusOr<Hdf5Library>& LoadHdf5();

}  // namespace unmix

#endif  // UNMIX_CORE_IO_RUNS_HDF5_LIBRARY_H_
