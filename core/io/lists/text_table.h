// core/io/lists: takes the short tables that go with an analysis, as people
// keep them, and gives what they list. This file finds the list in its file,
// and its columns by their names. sample_sheet.h (with sample_names.h),
// true_biclusters.h and mass_lists.h (with list_columns.h) say which columns
// those are.

#ifndef UNMIX_CORE_IO_LISTS_TEXT_TABLE_H_
#define UNMIX_CORE_IO_LISTS_TEXT_TABLE_H_

#include <cstddef>
#include <initializer_list>
#include <optional>
#include <set>
#include <string>
#include <utility>
#include <vector>

#include "absl/functional/function_ref.h"
#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
#include "core/base/context.h"
#include "core/io/input_file.h"

namespace unmix {

// A short table of text that is held whole. It remembers which columns were
// asked for.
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

  // The header is the first row of which `is_header` holds, given a table with
  // that header and no rows. It may be under titles, over a row of units, and
  // on any sheet of a workbook. If there is none, the table is the first sheet,
  // without a header.
  static absl::StatusOr<TextTable> Read(
      const InputFile& file,
      absl::FunctionRef<bool(const TextTable&)> is_header, Context& context,
      std::vector<std::string>& warnings);

  // `name` is for messages.
  TextTable(std::string name, std::vector<Row> rows)
      : name_(std::move(name)), rows_(std::move(rows)) {}

  // Makes rows()[index] the header, and drops it and the rows above it. A row
  // of units under it joins the titles, and notes under the list are dropped.
  void TakeHeader(size_t index);

  const std::string& name() const { return name_; }
  bool has_header() const { return !titles_.empty(); }
  const std::vector<std::string>& titles() const { return titles_; }
  const std::vector<Row>& rows() const { return rows_; }

  // The column with the earliest of `names`, which are letters in lower case.
  // All else in a title is ignored, and so are its unit and a prefix such as
  // GNPS's if need be. The column then counts as used.
  std::optional<size_t> Column(
      std::initializer_list<absl::string_view> names) const;

  void SetUsed(size_t column, bool is_used) const;
  bool IsUsed(size_t column) const { return used_.contains(column); }

  // Names the other columns that hold anything, if there are any. `remedy`
  // follows.
  void WarnOfUnusedColumns(std::vector<std::string>& warnings,
                           absl::string_view remedy = "") const;

 private:
  std::string name_;
  std::vector<Row> rows_;
  std::vector<std::string> titles_;
  // For each title: all its letters, and those without its unit and prefix.
  std::vector<std::string> whole_keys_;
  std::vector<std::string> bare_keys_;
  mutable std::set<size_t> used_;
};

}  // namespace unmix

#endif  // UNMIX_CORE_IO_LISTS_TEXT_TABLE_H_
