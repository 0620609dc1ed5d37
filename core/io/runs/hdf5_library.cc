#include "core/io/runs/hdf5_library.h"

#include <dlfcn.h>

#include "core/base/errors.h"

namespace unmix {
namespace {

static_assert(H5_VERS_MAJOR == 1 && H5_VERS_MINOR == 10,
              "Name this version's library here and in deploy/packages.txt.");
constexpr char kHdf5Soname[] = "libhdf5_serial.so.103";

absl::StatusOr<Hdf5Library> FindHdf5Symbols() {
  void* const handle = dlopen(kHdf5Soname, RTLD_NOW | RTLD_LOCAL);
  Hdf5Library library;
  bool is_whole = handle != nullptr;
#define UNMIX_HDF5_FIND(name)                                           \
  if (is_whole)                                                         \
    library.name =                                                      \
        reinterpret_cast<decltype(library.name)>(dlsym(handle, #name)); \
  is_whole = library.name != nullptr;
  UNMIX_HDF5_SYMBOLS(UNMIX_HDF5_FIND)
#undef UNMIX_HDF5_FIND
  if (is_whole) return library;
  return UnsuitableDataError(
      "the file is HDF5, whose library the server lacks. Install the package "
      "libhdf5-103-1 there, or convert the file with nccopy -k classic.");
}

}  // namespace

hid_t Hdf5Library::FileAccessClass() const {
  if (*H5P_CLS_FILE_ACCESS_ID_g >= 0) return *H5P_CLS_FILE_ACCESS_ID_g;
  // A program that links the library itself has its own copy of the variable,
  // and the library then sets only that.
  const auto* copy = static_cast<const hid_t*>(
      dlsym(RTLD_DEFAULT, "H5P_CLS_FILE_ACCESS_ID_g"));
  return copy == nullptr ? -1 : *copy;
}

const absl::StatusOr<Hdf5Library>& LoadHdf5() {
  static const auto* const kLibrary =
      new absl::StatusOr<Hdf5Library>(FindHdf5Symbols());
  return *kLibrary;
}

}  // namespace unmix
