#include "core/io/spectra/stack_spectra.h"

#include <algorithm>
#include <functional>
#include <numeric>
#include <optional>
#include <utility>

#include "absl/strings/str_cat.h"
#include "core/base/errors.h"
#include "core/base/status_macros.h"
#include "core/base/text.h"
#include "core/io/limits.h"
#include "core/io/spectra/common_axis.h"
#include "core/io/spectra/row_names.h"

namespace unmix {
namespace {

absl::StatusOr<SpectraOnAxis> WithNumericAxis(Table table) {
  const auto refuse = [&](absl::string_view problem) {
    return UnsuitableDataError(absl::StrCat(
        "the tables have different columns, and that of ",
        Quoted(table.row_names[0]), " cannot be interpolated: ", problem,
        ". Give all the same columns, or name each by its place on the axis."));
  };
  std::vector<double> axis;
  for (const std::string& name : table.column_names) {
    const std::optional<double> point = ParseNumberWithEitherMark(name);
    if (!point)
      return refuse(absl::StrCat("its column ", Quoted(name), " is no number"));
    axis.push_back(*point);
  }
  if (axis.size() < 2) return refuse("it has a single column");
  if (!std::ranges::is_sorted(axis) &&
      !std::ranges::is_sorted(axis, std::greater<>())) {
    std::vector<size_t> order(axis.size());
    std::iota(order.begin(), order.end(), 0);
    std::ranges::sort(order, {}, [&](size_t j) { return axis[j]; });
    for (size_t i = 0; i < table.rows(); ++i) {
      const std::vector<double> row(table.row(i).begin(), table.row(i).end());
      for (size_t j = 0; j < row.size(); ++j) table.row(i)[j] = row[order[j]];
    }
    std::ranges::sort(axis);
  }
  if (const auto twice = std::ranges::adjacent_find(axis); twice != axis.end())
    return refuse(absl::StrCat("it has the column ", *twice, " twice"));
  return SpectraOnAxis{std::move(table.row_names), std::move(axis),
                       std::move(table.values)};
}

absl::StatusOr<Table> Concatenated(std::vector<Table> tables) {
  size_t cells = 0;
  for (const Table& table : tables) cells += table.values.size();
  if (std::cmp_greater(cells, kMaxMatrixCells))
    return UnsuitableDataError(
        absl::StrCat("the tables have over ", kMaxMatrixCells,
                     " cells. Give fewer, or bin their columns."));
  Table all = std::move(tables[0]);
  all.values.reserve(cells);
  for (size_t i = 1; i < tables.size(); ++i) {
    const Table next = std::move(tables[i]);
    all.row_names.insert(all.row_names.end(), next.row_names.begin(),
                         next.row_names.end());
    all.values.insert(all.values.end(), next.values.begin(), next.values.end());
  }
  MakeRowNamesUnique(all.row_names);
  return all;
}

}  // namespace

absl::StatusOr<Table> StackSpectra(std::vector<Table> tables,
                                   std::vector<std::string>& warnings) {
  std::erase_if(tables,
                [](const Table& table) { return table.values.empty(); });
  if (tables.empty())
    return UnsuitableDataError("there are no spectra. Give at least one.");
  if (std::ranges::all_of(tables, [&](const Table& table) {
        return table.column_names == tables[0].column_names;
      }))
    return Concatenated(std::move(tables));
  std::vector<SpectraOnAxis> parts(tables.size());
  for (size_t i = 0; i < tables.size(); ++i) {
    UNMIX_ASSIGN_OR_RETURN(parts[i], WithNumericAxis(std::move(tables[i])));
  }
  return JoinOnCommonAxis(std::move(parts), warnings);
}

}  // namespace unmix
