#ifndef UNMIX_CORE_IO_TABLES_CELL_LINE_H_
#define UNMIX_CORE_IO_TABLES_CELL_LINE_H_

#include <algorithm>
#include <cmath>
#include <functional>
#include <optional>
#include <set>
#include <span>
#include <string>
#include <vector>

#include "core/base/text.h"
#include "core/io/tables/cell_numbers.h"
#include "core/io/tables/table_words.h"

namespace unmix {

// Some cells of one row or column.
class CellLine {
 public:
  CellLine(const std::vector<std::string>& cells, size_t first) {
    for (size_t column = first; column < cells.size(); ++column)
      Add(cells[column]);
  }

  CellLine(std::span<const Row> rows, size_t column) {
    for (const Row& row : rows) Add(CellOf(row, column));
  }

  size_t filled() const { return cells_.size(); }
  bool AllNumbers() const { return texts_ == 0 && filled() > 0; }
  bool AllText() const { return texts_ == filled() && filled() > 0; }
  bool MostlyText() const { return 2 * texts_ > filled(); }
  bool AllWhole() const {
    return std::ranges::all_of(
        numbers_, [](double number) { return number == std::round(number); });
  }
  bool AllDistinct() const {
    return std::set(cells_.begin(), cells_.end()).size() == filled();
  }
  bool Rises() const {
    return AllNumbers() &&
           std::ranges::adjacent_find(numbers_, std::greater_equal()) ==
               numbers_.end();
  }
  bool Falls() const {
    return AllNumbers() && std::ranges::adjacent_find(
                               numbers_, std::less_equal()) == numbers_.end();
  }
  bool IsConstant() const {
    return AllNumbers() &&
           std::ranges::min(numbers_) == std::ranges::max(numbers_);
  }
  // As an injection order: each of 1 to n, once.
  bool IsPermutation() const {
    return AllNumbers() && AllWhole() && AllDistinct() &&
           std::ranges::min(numbers_) <= 1 &&
           std::ranges::max(numbers_) - std::ranges::min(numbers_) + 1 ==
               static_cast<double>(filled());
  }
  const std::vector<double>& numbers() const { return numbers_; }
  bool IsAxis() const { return Rises() || Falls(); }
  // 0, 1, 2 or 1, 2, 3.
  bool IsCount() const {
    return Rises() && AllWhole() && numbers_[0] <= 1 &&
           numbers_.back() - numbers_[0] + 1 == static_cast<double>(filled());
  }
  // As "P01", "P02" and so on.
  bool IsSerial() const {
    return filled() > 2 && AllText() &&
           std::ranges::all_of(cells_, [&](absl::string_view cell) {
             return DifferByNumber(std::string(cell), std::string(cells_[0]));
           });
  }
  bool Mostly(bool (*holds)(absl::string_view)) const {
    return 2 * std::ranges::count_if(cells_, holds) > std::ssize(cells_);
  }

 private:
  void Add(absl::string_view cell) {
    if (const std::optional<double> number = ParseNumberWithEitherMark(cell)) {
      numbers_.push_back(*number);
    } else if (IsMissingCell(cell)) {
      return;
    } else if (IsNumberCell(cell)) {
      numbers_.push_back(0);
    } else {
      ++texts_;
    }
    cells_.push_back(cell);
  }

  std::vector<absl::string_view> cells_;
  std::vector<double> numbers_;
  size_t texts_ = 0;
};

}  // namespace unmix

#endif  // UNMIX_CORE_IO_TABLES_CELL_LINE_H_
