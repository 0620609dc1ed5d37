#ifndef UNMIX_TESTS_CORE_IO_TABLES_TABLES_H_
#define UNMIX_TESTS_CORE_IO_TABLES_TABLES_H_

#include <string>

#include "core/io/tables/table_reader.h"
#include "tests/core/support.h"
#include "tests/support/files.h"

namespace unmix::test {

// What the reader makes of `content`, as the file m.csv.
inline absl::StatusOr<TableFile> ReadTable(const std::string& content,
                                           const TableFormat& format = {}) {
  const TempFolder folder;
  Context context;
  return ReadTableFile({folder.Write("f", content), "m.csv"}, format, context);
}

}  // namespace unmix::test

#endif  // UNMIX_TESTS_CORE_IO_TABLES_TABLES_H_
