#ifndef UNMIX_CORE_IO_TABLES_TEXT_TABLE_H_
#define UNMIX_CORE_IO_TABLES_TEXT_TABLE_H_

#include <cstddef>
#include <initializer_list>
#include <optional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
#include "core/base/context.h"
#include "core/io/input_file.h"

namespace unmix {

// A short table of text or a sheet, that is held whole, and whose columns are
// found by name.
class TextTable {
 public:
  struct Row {
    // The file and line, for messages.
    std::string place;
    std::vector<std::string> cells;

    // Empty if there is no such column.
    absl::string_view Cell(std::optional<size_t> column) const {
      return column && *column < cells.size() ? cells[*column]
                                              : absl::string_view();
    }
  };

  // At first without a header.
  static absl::StatusOr<TextTable> Read(const InputFile& file, Context& context,
                                        std::vector<std::string>& warnings);

  // The header is the first row of several cells; a title has one.
  static absl::StatusOr<TextTable> ReadWithHeader(
      const InputFile& file, Context& context,
      std::vector<std::string>& warnings);

  // Makes rows()[index] the header, and drops it and the rows above it.
  void TakeHeader(size_t index);

  size_t columns() const { return header_.size(); }
  bool has_header() const { return !header_.empty(); }
  std::vector<Row>& rows() { return rows_; }
  const std::vector<Row>& rows() const { return rows_; }

  // The column with the earliest of `names`. These are letters in lower case,
  // and all else in a header is ignored.
  std::optional<size_t> Column(
      std::initializer_list<absl::string_view> names) const;

 private:
  std::vector<std::string> header_;
  std::vector<Row> rows_;
};

}  // namespace unmix

#endif  // UNMIX_CORE_IO_TABLES_TEXT_TABLE_H_
