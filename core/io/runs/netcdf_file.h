#ifndef UNMIX_CORE_IO_RUNS_NETCDF_FILE_H_
#define UNMIX_CORE_IO_RUNS_NETCDF_FILE_H_

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
#include "core/io/binary_numbers.h"
#include "core/io/runs/hdf5_arrays.h"

namespace unmix {

// What ANDI-MS puts for a number that is not given.
inline constexpr int kAndiNotGiven = -9999;

// A netCDF file held in memory. Errors do not name it.
//
// Unidata's library is not used: a damaged header crashes it, and it would add
// HDF5, curl and forty other libraries to every start of the server.
class NetcdfFile {
 public:
  // The classic or the 64-bit offset format.
  static absl::StatusOr<NetcdfFile> Open(std::string bytes);
  // What was taken out of a netCDF-4 file.
  explicit NetcdfFile(Hdf5Arrays read);

  // Nothing unless there is such a variable, of one dimension.
  std::optional<size_t> LengthOf(absl::string_view variable) const;

  // Its values from `first` on, with its scale factor and offset applied.
  // Fails if one was never written.
  absl::StatusOr<std::vector<double>> Read(absl::string_view variable,
                                           size_t first, size_t count) const;

  // Of a variable or, for "", of the file. Empty if there is none.
  std::string TextAttribute(absl::string_view variable,
                            absl::string_view name) const;

 private:
  class HeaderParser;

  struct Attribute {
    NumberType type;
    std::string bytes;
  };
  using Attributes = std::map<std::string, Attribute>;

  struct Variable {
    double Number(const std::string& attribute, double otherwise) const;

    Attributes attributes;
    NumberType type;
    std::optional<size_t> length;
    uint64_t begin = 0;
    // In netCDF-4, the values beyond these bytes were never written.
    uint64_t written_bytes = UINT64_MAX;
    // The values of all such variables take turns, a record at a time.
    bool is_in_records = false;
  };

  NetcdfFile() = default;
  const Variable* Find(absl::string_view name) const;

  std::string bytes_;
  // The file's own attributes are under "".
  std::map<std::string, Variable> variables_;
  uint64_t record_bytes_ = 0;
};

}  // namespace unmix

#endif  // UNMIX_CORE_IO_RUNS_NETCDF_FILE_H_
