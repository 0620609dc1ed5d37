// core/io/tables: takes CSV, xlsx and NumPy files, and gives a matrix with a
// sample in each row.
//
// rows.h gives the cells as text, table_layout.h finds the header and the names
// (with table_words.h, and feature_tables.cc for other programs' tables),
// data_columns.h tells the data from annotations, and cell_numbers.h converts
// the numbers. npy_reader.h needs none of these. csv_writer.h writes tables
// back out.

#ifndef UNMIX_CORE_IO_TABLES_TABLE_READER_H_
#define UNMIX_CORE_IO_TABLES_TABLE_READER_H_

#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "core/base/context.h"
#include "core/base/labels.h"
#include "core/base/table.h"
#include "core/io/tables/table_layout.h"

namespace unmix {

struct TableFile {
  // With a sample in each row, however the file has them. NaN is a missing
  // cell.
  Table table;
  // One for each sample, or none if the file has no labels.
  std::vector<SampleLabels> labels = {};
  // All that it says of them, the labels included.
  std::vector<SampleDescription> descriptions = {};
  Dialect dialect = Dialect::kPlain;
  // Whether it is the areas.csv of a study, or made like it.
  bool is_study_areas = false;
  bool samples_in_columns = false;
  // See TableLayout.
  std::vector<std::string> left_out = {};
  std::vector<std::string> warnings = {};
};

absl::Status Validate(const TableFormat& format);

// Reads delimited text, an xlsx workbook or a NumPy array. docs/formats.md says
// how their layout is judged.
absl::StatusOr<TableFile> ReadTableFile(const InputFile& file,
                                        const TableFormat& format,
                                        Context& context);

}  // namespace unmix

#endif  // UNMIX_CORE_IO_TABLES_TABLE_READER_H_
