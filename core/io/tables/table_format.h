// What a user can say of a table where the file leaves it open.
// proto/unmix/v1/tables.proto says what each is for.

#ifndef UNMIX_CORE_IO_TABLES_TABLE_FORMAT_H_
#define UNMIX_CORE_IO_TABLES_TABLE_FORMAT_H_

#include <optional>
#include <string>

namespace unmix {

enum class SamplesIn { kRows, kColumns };
enum class DecimalMark { kPoint, kComma };

// What is absent or empty is judged from the file.
struct TableFormat {
  std::optional<SamplesIn> samples_in;
  // From 1, or 0 if there is none.
  std::optional<int> header_row;
  std::optional<int> name_column;
  std::optional<DecimalMark> decimal_mark;
  std::string encoding;
  std::string sheet;
  // Titles, parted by semicolons or commas.
  std::string keep_columns = {};
  std::string drop_columns = {};
};

}  // namespace unmix

#endif  // UNMIX_CORE_IO_TABLES_TABLE_FORMAT_H_
