// From the text of cells to numbers, in the notation of any locale.

#ifndef UNMIX_CORE_IO_TABLES_CELL_NUMBERS_H_
#define UNMIX_CORE_IO_TABLES_CELL_NUMBERS_H_

#include <optional>
#include <string>
#include <vector>

#include "absl/functional/function_ref.h"
#include "absl/status/status.h"
#include "absl/strings/string_view.h"
#include "core/io/tables/table_format.h"

namespace unmix {

// Empty, or a spelling of NA or of "under the limit".
bool IsMissingCell(absl::string_view cell);

// With either decimal mark, and with or without thousands separators.
bool IsNumberCell(absl::string_view cell);

// Collects the numbers of one table. Whether "1,234" has a decimal mark or a
// thousands separator shows only in the others.
class CellNumbers {
 public:
  explicit CellNumbers(std::optional<DecimalMark> given) : given_(given) {}

  // A missing cell gives NaN. False, with nothing added, if the cell is no
  // finite number. `place` is for a later error.
  bool Add(absl::string_view cell, absl::FunctionRef<std::string()> place);

  // Settles the ambiguous numbers. Fails if the marks contradict each other, or
  // if nothing settles them.
  absl::Status Finish(std::vector<double>& values);

  // If `names` are all numbers in the table's notation, takes their thousands
  // separators out.
  void Ungroup(std::vector<std::string>& names) const;

 private:
  std::optional<DecimalMark> given_;
  std::vector<double> values_;
  // By DecimalMark: whether a number showed that it is the decimal one...
  bool is_decimal_[2] = {};
  // ...and for each value, whether it was read as that, and may have been the
  // other.
  std::vector<bool> ambiguous_[2];
  // Whether a number had separators beyond doubt.
  bool has_groups_ = false;
  // The place and text of the first number with a comma.
  std::string first_comma_;
};

}  // namespace unmix

#endif  // UNMIX_CORE_IO_TABLES_CELL_NUMBERS_H_
