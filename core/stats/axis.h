// The columns of a table as points on an axis, such as ppm or m/z.

#ifndef UNMIX_CORE_STATS_AXIS_H_
#define UNMIX_CORE_STATS_AXIS_H_

#include <cstddef>
#include <span>
#include <vector>

#include "absl/functional/function_ref.h"
#include "absl/status/statusor.h"
#include "core/base/table.h"

namespace unmix {

// The columns' names as numbers. Fails if one is none.
absl::StatusOr<std::vector<double>> AxisOf(const Table& table);

// Whether the points follow each other evenly, as those of a spectrum do and
// the masses of a feature table do not. A few gaps are allowed.
bool SamplesACurve(std::span<const double> axis);

// The median distance between neighbours.
double UsualStepOf(std::span<const double> axis);

// Keeps the columns, and their values of `axis`, for which `wanted` holds of
// that value. Fails if none is left.
absl::Status KeepColumns(absl::FunctionRef<bool(double)> wanted,
                         std::vector<double>& axis, Table& table);

// Sums the columns in bins whose edges are multiples of `width`, and names them
// by their centres. A bin's missing cells are taken to hold their usual share
// of it. If that is over half, the bin is missing.
absl::Status BinColumns(double width, Table& table);

// The cells of a column that are not missing.
std::vector<double> KnownCells(const Table& table, size_t column);

// The median of each column's known cells, or 0.
std::vector<double> MedianRow(const Table& table);

}  // namespace unmix

#endif  // UNMIX_CORE_STATS_AXIS_H_
