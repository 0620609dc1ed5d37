// The matrix with named rows and columns that readers give and analyses take.

#ifndef UNMIX_CORE_BASE_TABLE_H_
#define UNMIX_CORE_BASE_TABLE_H_

#include <cstddef>
#include <span>
#include <string>
#include <vector>

namespace unmix {

// A matrix with names. Rows are observations and columns are channels.
struct Table {
  // Room for a long systematic name. A longer one is more likely a whole line
  // that was split at the wrong separator.
  static constexpr size_t kMaxNameBytes = 2000;

  std::vector<std::string> row_names;
  std::vector<std::string> column_names;
  // Row after row: rows() * columns() numbers.
  std::vector<double> values;

  size_t rows() const { return row_names.size(); }
  size_t columns() const { return column_names.size(); }
  double at(size_t row, size_t column) const {
    return values[row * columns() + column];
  }
  std::span<double> row(size_t index) {
    return std::span(values).subspan(index * columns(), columns());
  }
  std::span<const double> row(size_t index) const {
    return std::span(values).subspan(index * columns(), columns());
  }
};

// "`prefix`1" to "`prefix``count`", for rows or columns that have no names.
inline std::vector<std::string> NumberedNames(const std::string& prefix,
                                              size_t count) {
  std::vector<std::string> names;
  names.reserve(count);
  for (size_t i = 1; i <= count; ++i)
    names.push_back(prefix + std::to_string(i));
  return names;
}

}  // namespace unmix

#endif  // UNMIX_CORE_BASE_TABLE_H_
