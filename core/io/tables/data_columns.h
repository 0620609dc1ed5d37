// Which columns of a table hold intensities, and which only say something of
// its rows. A column is judged by its name, its values and its neighbours.

#ifndef UNMIX_CORE_IO_TABLES_DATA_COLUMNS_H_
#define UNMIX_CORE_IO_TABLES_DATA_COLUMNS_H_

#include <span>
#include <vector>

#include "absl/status/status.h"
#include "core/io/tables/table_layout.h"

namespace unmix {

// Sorts `candidates`, which ascend, into the layout's data, descriptions and
// columns that are left out, and warns of what is in doubt. `body` has the
// first rows of data. The layout has its header and its orientation.
absl::Status ChooseDataColumns(const std::vector<size_t>& candidates,
                               std::span<const Row> body,
                               const RowOrigin& origin,
                               const TableFormat& format, TableLayout& layout);

// For a layout whose data columns are known: drops and adds those that the user
// has named. It is an error if a name is no column's.
absl::Status ApplyNamedColumns(const RowOrigin& origin,
                               const TableFormat& format, TableLayout& layout);

}  // namespace unmix

#endif  // UNMIX_CORE_IO_TABLES_DATA_COLUMNS_H_
