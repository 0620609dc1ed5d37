// Which column of a sample sheet holds what.

#ifndef UNMIX_CORE_IO_LISTS_SHEET_COLUMNS_H_
#define UNMIX_CORE_IO_LISTS_SHEET_COLUMNS_H_

#include <optional>
#include <string>
#include <vector>

#include "absl/status/status.h"
#include "core/base/labels.h"
#include "core/io/lists/sample_names.h"
#include "core/io/lists/text_table.h"

namespace unmix {

// What a cell of the column "type" says. Absent for a word that is none, such
// as "plasma".
std::optional<SampleType> TypeOfInjection(absl::string_view cell);

// What a cell of the column "blank" or "qc" says. Absent if it is no yes or no.
std::optional<bool> MarkIn(absl::string_view cell);

struct SheetColumns {
  // By the titles alone. See SheetRequest.
  SheetColumns(const TextTable& table, bool is_for_study);

  // Corrects that by the cells, and by the user's `class_column` unless that is
  // empty.
  absl::Status Settle(const TextTable& table, const SampleNames& samples,
                      const std::string& class_column,
                      std::vector<std::string>& warnings);

  // Whether any says something of the samples.
  bool any() const {
    return class_name || type || blank || qc || batch || order || amount ||
           dose || time;
  }

  std::optional<size_t> name, class_name, type, blank, qc;
  // The column of classes that the user's replaced. It may still mark blanks
  // and QCs.
  std::optional<size_t> usual_class;
  std::optional<size_t> batch, order, amount, subject, dose, time;
};

}  // namespace unmix

#endif  // UNMIX_CORE_IO_LISTS_SHEET_COLUMNS_H_
