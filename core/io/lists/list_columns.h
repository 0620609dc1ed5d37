// What the short lists of masses and times have in common.

#ifndef UNMIX_CORE_IO_LISTS_LIST_COLUMNS_H_
#define UNMIX_CORE_IO_LISTS_LIST_COLUMNS_H_

#include <optional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "core/io/lists/text_table.h"

namespace unmix {

// See TextTable::Read(). Without such a header, it is the last row before the
// first that holds a number, if there is one.
absl::StatusOr<TextTable> ReadMassList(
    const InputFile& file, absl::FunctionRef<bool(const TextTable&)> is_header,
    Context& context, std::vector<std::string>& warnings);

// At least 0. `what` is for the error.
absl::StatusOr<double> NumberIn(const TextTable::Row& row, size_t column,
                                absl::string_view what);
// The same, or nothing for a cell that is empty or NA, or without a column.
absl::StatusOr<std::optional<double>> NumberIfAny(const TextTable::Row& row,
                                                  std::optional<size_t> column,
                                                  absl::string_view what);

std::optional<size_t> RetentionIndexColumn(const TextTable& list);

// The column of a list's retention times, if it has one.
struct TimeColumn {
  static TimeColumn Find(const TextTable& list);
  // The same, but it fails if the times have no unit.
  static absl::StatusOr<TimeColumn> Of(const TextTable& list);

  absl::StatusOr<std::optional<double>> SecondsIn(
      const TextTable::Row& row) const;

  std::optional<size_t> column;
  // Absent if the header names none. The numbers then count as seconds.
  std::optional<double> unit_seconds;
};

}  // namespace unmix

#endif  // UNMIX_CORE_IO_LISTS_LIST_COLUMNS_H_
