#ifndef UNMIX_CORE_IO_CSV_ROWS_H_
#define UNMIX_CORE_IO_CSV_ROWS_H_

#include <cstdint>
#include <string>
#include <utility>
#include <vector>

#include "absl/status/statusor.h"
#include "core/io/line_reader.h"

namespace unmix {

// Splits delimited text into rows of cells. The separator is a tab, a semicolon
// or a comma: whichever an opening "sep=" line names or the first row uses.
class CsvRows {
 public:
  explicit CsvRows(LineReader lines) : lines_(std::move(lines)) {}

  // Replaces `cells` with those of the next row that is not blank, unquoted and
  // trimmed. False at the end of the file.
  absl::StatusOr<bool> Next(std::vector<std::string>& cells);

  // The line on which the last row began.
  int64_t line_number() const { return line_number_; }
  const LineReader& lines() const { return lines_; }

 private:
  absl::Status Split(absl::string_view line, std::vector<std::string>& cells);

  LineReader lines_;
  char separator_ = '\0';
  int64_t line_number_ = 0;
};

}  // namespace unmix

#endif  // UNMIX_CORE_IO_CSV_ROWS_H_
