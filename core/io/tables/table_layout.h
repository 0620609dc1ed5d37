// Which rows and columns of a table hold what, judged from its first rows.

#ifndef UNMIX_CORE_IO_TABLES_TABLE_LAYOUT_H_
#define UNMIX_CORE_IO_TABLES_TABLE_LAYOUT_H_

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "core/base/labels.h"
#include "core/io/tables/rows.h"

namespace unmix {

// The program whose export a table is.
enum class Dialect {
  kPlain,
  kMetaboAnalyst,
  kMzmine,
  kMsDial,
  kXcms,
  kWorkflow4Metabolomics,
  kProgenesis,
  kCompoundDiscoverer,
  kMetaboLights,
};

// Stands over the compounds in a study's table of areas, so that no name of a
// run can mislead its reader.
inline constexpr char kAreasCorner[] = "compound/run";

// A row or a column that says something of each sample, such as its class.
struct SampleDescription {
  // The label that it holds, or null.
  std::string SampleLabels::*label() const;

  std::string title;
  // By its place, whatever its title.
  bool is_class = false;
  std::vector<std::string> cells = {};
};

// Rows and columns are the file's, from 0.
struct TableLayout {
  // For samples in columns, once those are known.
  void DescribeByRow(const Row& row, std::string title, bool is_class = false);

  Dialect dialect = Dialect::kPlain;
  bool is_study_areas = false;
  bool samples_in_columns = false;
  // With a cell for every column. Empty if the table has no header.
  std::vector<std::string> header;
  // The number of the header or, without one, of the first row.
  int64_t first_number = 0;
  size_t width = 0;
  // The index in the head of the first row of data.
  size_t first_data = 0;
  // A row's name joins these cells. There may be none.
  std::vector<size_t> name_columns;
  std::vector<size_t> data_columns;
  std::vector<std::string> data_names;
  // If the samples are in rows, these are without their cells, which are in
  // `description_columns`.
  std::vector<SampleDescription> descriptions;
  std::vector<size_t> description_columns;
  // The names of the rows and columns that hold neither data, names nor labels.
  std::vector<std::string> left_out;
  // What was assumed, with the option that settles it.
  std::vector<std::string> warnings;
};

// `head` is not empty.
absl::StatusOr<TableLayout> InferLayout(std::span<const Row> head,
                                        const RowOrigin& origin,
                                        const TableFormat& format);

// The same if the table is the feature table of a study, or of a program that
// marks its samples' columns.
absl::StatusOr<std::optional<TableLayout>> RecogniseFeatureTable(
    std::span<const Row> head, const RowOrigin& origin,
    const TableFormat& format);

}  // namespace unmix

#endif  // UNMIX_CORE_IO_TABLES_TABLE_LAYOUT_H_
