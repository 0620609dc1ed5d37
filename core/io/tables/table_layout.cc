#include "core/io/tables/table_layout.h"

#include <algorithm>
#include <cmath>
#include <functional>
#include <set>
#include <utility>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "core/base/errors.h"
#include "core/base/status_macros.h"
#include "core/base/text.h"
#include "core/io/tables/cell_numbers.h"
#include "core/io/tables/table_words.h"

namespace unmix {
namespace {

// As "mix01" and "mix02" are.
bool DifferByNumber(std::string a, std::string b) {
  std::erase_if(a, absl::ascii_isdigit);
  std::erase_if(b, absl::ascii_isdigit);
  return !a.empty() && a == b;
}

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

// Without the empty cells at its end.
size_t WidthOf(const Row& row) {
  return std::find_if_not(row.cells.rbegin(), row.cells.rend(),
                          std::mem_fn(&std::string::empty))
             .base() -
         row.cells.begin();
}

class LayoutFinder {
 public:
  LayoutFinder(std::span<const Row> head, const RowOrigin& origin,
               const TableFormat& format)
      : head_(head), origin_(origin), format_(format) {}

  absl::StatusOr<TableLayout> Find() {
    UNMIX_RETURN_IF_ERROR(FindHeader());
    FindAnnotationRows();
    body_ = head_.subspan(layout_.first_data);
    UNMIX_RETURN_IF_ERROR(FindNameColumn());
    layout_.samples_in_columns = format_.samples_in
                                     ? format_.samples_in == SamplesIn::kColumns
                                     : AreSamplesInColumns();
    SortColumns();
    TakeLabelRows();
    if (corner() == "datamatrix")
      layout_.dialect = Dialect::kWorkflow4Metabolomics;
    if (HasLabels() && NamesObservations(corner()))
      layout_.dialect = Dialect::kMetaboAnalyst;
    return std::move(layout_);
  }

 private:
  void Warn(absl::string_view text) {
    layout_.warnings.push_back(absl::StrCat(origin_.name, ": ", text));
  }
  bool HasLabels() const {
    return std::ranges::any_of(
        layout_.descriptions, [](const SampleDescription& description) {
          return LabelNamed(NormalKey(description.title)) != nullptr;
        });
  }
  void DescribeBy(size_t column, std::string title) {
    layout_.descriptions.push_back({std::move(title)});
    layout_.description_columns.push_back(column);
  }
  std::string KeyOf(size_t column) const {
    return layout_.header.empty() ? "" : NormalKey(layout_.header[column]);
  }
  // The first column that is not empty throughout.
  std::string corner() const {
    return KeyOf(layout_.name_columns.empty() ? margin_
                                              : layout_.name_columns[0]);
  }

  // A title is narrower than what follows it.
  size_t FirstRowUnderTitles() const {
    std::vector<size_t> widths;
    for (const Row& row : head_) widths.push_back(WidthOf(row));
    std::ranges::sort(widths);
    // Above the median, since a short table may have more titles than rows.
    const size_t usual = widths[2 * widths.size() / 3];
    size_t first = 0;
    for (; first + 1 < head_.size(); ++first) {
      const size_t width = WidthOf(head_[first]);
      const CellLine cells(head_[first].cells, 0);
      const bool over_header = CellLine(head_[first + 1].cells, 1).AllText();
      const bool is_narrow =
          width + 1 < usual ||
          (width < usual &&
           (over_header ||
            (width == 1 && !CellLine(head_[first + 1].cells, 0).AllNumbers() &&
             usual > 2)));
      const bool is_lone = cells.filled() == 1 && usual > 2;
      if (!(is_narrow || is_lone) || (cells.AllNumbers() && cells.filled() > 1))
        break;
    }
    return first;
  }

  bool IsHeader(size_t index) {
    // Fewer numbers could be a row of data that happens to rise or fall.
    constexpr size_t kMinAxisCells = 10;
    const Row& row = head_[index];
    const std::string key = NormalKey(CellOf(row, margin_));
    const CellLine rest(row.cells, margin_ + 1);
    if (rest.MostlyText() ||
        (rest.filled() > 0 && !rest.AllNumbers() && NamesEither(key)))
      return true;
    const Row& next = head_[std::min(index + 1, head_.size() - 1)];
    if (const CellLine all(row.cells, margin_);
        all.AllNumbers() && !key.empty()) {
      return all.filled() >= kMinAxisCells && (all.IsAxis() || rest.IsAxis()) &&
             !CellLine(next.cells, margin_ + 1).IsAxis();
    }
    if (NamesEither(key) || NamesObservations(key) || NamesFeatures(key) ||
        (rest.IsAxis() && rest.filled() >= kMinAxisCells))
      return true;
    if (rest.filled() > 0 && IsMissingCell(CellOf(row, margin_))) return false;
    if (index + 1 < head_.size() && rest.AllNumbers() &&
        DifferByNumber(row.cells[margin_], std::string(CellOf(next, margin_))))
      return false;
    if (rest.AllNumbers() && !rest.IsAxis())
      Warn(absl::StrCat(origin_.unit, " ", row.number,
                        " was taken for the header although it holds unordered "
                        "numbers. If it is data, give --header-row 0."));
    return true;
  }

  absl::Status FindHeader() {
    size_t first = FirstRowUnderTitles();
    if (format_.header_row > 0) {
      first = std::ranges::find(head_, *format_.header_row, &Row::number) -
              head_.begin();
      if (first == head_.size())
        return InvalidOptionError(
            "header_row", *format_.header_row,
            absl::StrCat("one of the first rows of ", origin_.name,
                         " that is not empty"));
    }
    const std::span<const Row> rows = head_.subspan(first);
    // Sheets often begin some columns in.
    while (rows.size() > 1 && std::ranges::all_of(rows, [&](const Row& row) {
             return CellOf(row, margin_).empty();
           }))
      ++margin_;
    for (const Row& title : head_.first(first))
      layout_.left_out.push_back(
          *std::ranges::find_if_not(title.cells, &std::string::empty));
    const bool has_header =
        format_.header_row ? format_.header_row > 0 : IsHeader(first);
    layout_.first_number = rows[0].number;
    layout_.first_data = first + (has_header ? 1 : 0);
    layout_.width = WidthOf(rows[0]);
    if (!has_header) {
      for (const Row& row : rows) {
        if (origin_.is_sheet || row.cells.size() == rows[0].cells.size())
          layout_.width = std::max(layout_.width, WidthOf(row));
      }
      return absl::OkStatus();
    }
    layout_.header.assign(
        rows[0].cells.begin(),
        rows[0].cells.begin() + static_cast<ptrdiff_t>(layout_.width));
    // R writes no name over the row names.
    if (const std::span<const Row> below = rows.subspan(1);
        !below.empty() && !NamesObservations(KeyOf(0)) &&
        !NamesEither(KeyOf(0)) && !origin_.is_sheet &&
        WidthOf(std::ranges::max(below, {}, WidthOf)) == layout_.width + 1 &&
        std::ranges::all_of(below,
                            [&](const Row& row) {
                              return row.cells.size() == layout_.width + 1;
                            }) &&
        (CellLine(below, 0).AllText() ? below.size() > 1
                                      : CellLine(below, 0).IsCount())) {
      layout_.header.insert(layout_.header.begin(), "");
      ++layout_.width;
    }
    return absl::OkStatus();
  }

  // Under the header may come rows of classes, batches or units.
  void FindAnnotationRows() {
    if (layout_.header.empty()) return;
    size_t end = layout_.first_data;
    for (; end + 1 < head_.size(); ++end) {
      const auto first =
          std::ranges::find_if_not(head_[end].cells, &std::string::empty);
      const std::string key = NormalKey(*first);
      const CellLine cells(head_[end].cells, margin_ + 1);
      const bool is_units =
          IsMissingCell(CellOf(head_[end], margin_)) &&
          std::ranges::none_of(head_[end].cells, IsNumberCell);
      if (!(DescribesSamples(key) && !NamesEither(key)) &&
          !(cells.AllText() && cells.filled() > 1) && !is_units)
        break;
    }
    // Otherwise it is a table of text, and the errors should say so.
    if (end + 1 == head_.size() &&
        CellLine(head_[end].cells, margin_ + 1).AllText())
      return;
    annotation_rows_ =
        head_.subspan(layout_.first_data, end - layout_.first_data);
    layout_.first_data = end;
  }

  bool HoldsNames(size_t column) {
    const CellLine cells(body_, column);
    const std::string key = KeyOf(column);
    if (cells.MostlyText()) return true;
    if (layout_.header.empty() || layout_.width < column + 2) return false;
    if (NamesEither(key) || NamesObservations(key) || NamesFeatures(key) ||
        DescribesFeatures(key))
      return true;
    const bool is_axis = CellLine(layout_.header, column + 1).AllNumbers();
    if (is_axis)
      return !IsNumberCell(layout_.header[column]) ||
             !CellLine(layout_.header, column).IsAxis();
    if (DifferByNumber(layout_.header[column], layout_.header[column + 1]))
      return false;
    // Six numbers in random order rise or fall once in 360 times.
    constexpr size_t kMinAxisCells = 6;
    const bool are_names =
        cells.IsCount() ||
        (cells.filled() >= kMinAxisCells && cells.IsAxis()) ||
        (cells.AllWhole() && cells.AllDistinct() &&
         !CellLine(body_, column + 1).AllWhole());
    Warn(absl::StrCat("the first column, ", Quoted(layout_.header[column]),
                      are_names
                          ? ", was taken for names although it holds numbers. "
                            "If it is data, give --name-column 0."
                          : absl::StrCat(", was taken for data. If it holds "
                                         "names, give --name-column ",
                                         column + 1, ".")));
    return are_names;
  }

  absl::Status FindNameColumn() {
    if (std::cmp_greater(format_.name_column.value_or(0), layout_.width))
      return InvalidOptionError("name_column", *format_.name_column,
                                absl::StrCat("at most ", layout_.width,
                                             ", the width of ", origin_.name));
    if (format_.name_column) {
      if (format_.name_column > 0)
        layout_.name_columns = {static_cast<size_t>(*format_.name_column - 1)};
    } else if (HoldsNames(margin_)) {
      // A mere count gives way to the names beside it.
      const bool is_count = margin_ + 2 < layout_.width &&
                            CellLine(body_, margin_).IsCount() &&
                            CellLine(body_, margin_ + 1).AllText() &&
                            CellLine(body_, margin_ + 1).AllDistinct() &&
                            LabelNamed(KeyOf(margin_ + 1)) == nullptr;
      layout_.name_columns = {margin_ + (is_count ? 1 : 0)};
      if (is_count) ++margin_;
    } else {
      for (size_t column = margin_;
           column < layout_.header.size() && layout_.name_columns.empty();
           ++column) {
        if ((NamesObservations(KeyOf(column)) || KeyOf(column) == "name") &&
            CellLine(body_, column).AllText())
          layout_.name_columns = {column};
      }
    }
    return absl::OkStatus();
  }

  bool AreSamplesInColumns() {
    // A column of classes or of m/z comes among the first few.
    constexpr size_t kLeadingColumns = 8;
    // The numbers that it takes to make an axis of the names: a few under a
    // corner that says nothing, and as many as a spectrum has to overrule one
    // that says samples.
    constexpr size_t kMinAxisCells = 3;
    constexpr size_t kMinSpectrumCells = 50;
    if (layout_.header.empty() || layout_.name_columns.empty() ||
        layout_.name_columns[0] + 1 == layout_.width)
      return false;
    if (std::ranges::any_of(annotation_rows_, [&](const Row& row) {
          return DescribesSamples(NormalKey(CellOf(row, margin_)));
        }))
      return true;
    const CellLine across(layout_.header, layout_.name_columns[0] + 1);
    const CellLine down(body_, layout_.name_columns[0]);
    if (across.AllNumbers() &&
        (down.MostlyText() || !NamesFeatures(corner()) || !across.AllWhole())) {
      if (!down.Mostly(LooksLikeFeature) &&
          !(NamesFeatures(corner()) && across.IsCount()))
        return false;
    }
    for (size_t column = margin_ + 1;
         column < std::min(layout_.width, margin_ + kLeadingColumns);
         ++column) {
      const std::string key = KeyOf(column);
      if (LabelNamed(key) == &SampleLabels::class_name &&
          !NamesFeatures(corner()))
        return false;
      if (key == "mz" || key == "mzmed") return true;
    }
    if (NamesFeatures(corner())) return true;
    if (down.Mostly(LooksLikeSample) || across.Mostly(LooksLikeFeature))
      return false;
    const bool corner_is_neutral =
        NamesEither(corner()) || !NamesObservations(corner());
    const bool is_time = corner().starts_with("time") ||
                         corner().starts_with("r") ||
                         corner().starts_with("scan") ||
                         corner() == "seconds" || corner() == "minutes";
    // An axis is no list of samples, whatever stands over it. A table that was
    // transposed often keeps its corner.
    const bool down_is_axis =
        !is_time && down.AllNumbers() &&
        (!down.AllWhole() || down.Falls() ||
         (down.Rises() && !down.IsCount() && across.Mostly(LooksLikeSample))) &&
        down.filled() >=
            (corner_is_neutral ? kMinAxisCells : kMinSpectrumCells) &&
        !NormalKey(layout_.header.back()).starts_with("component");
    // Samples get numbers, and compounds have names.
    const bool only_across_is_serial = across.IsSerial() && !down.IsSerial();
    const bool is_long = body_.size() > layout_.width;
    const bool in_columns =
        down_is_axis || down.Mostly(LooksLikeFeature) ||
        (corner_is_neutral && !is_time &&
         (!annotation_rows_.empty() || across.Mostly(LooksLikeSample) ||
          (only_across_is_serial && is_long && down.AllText())));
    if (in_columns) {
      Warn(
          "from their names, its columns were taken for the samples. If its "
          "rows are, give --samples-in rows.");
    } else if (!is_time &&
               (only_across_is_serial || (corner_is_neutral && is_long))) {
      Warn(
          "its rows were taken for the samples, but that is unclear. If they "
          "are features, give --samples-in columns.");
    }
    return in_columns;
  }

  void SortColumns() {
    std::vector<std::string> doubtful;
    for (size_t column = margin_; column < layout_.width; ++column) {
      if (std::ranges::count(layout_.name_columns, column) > 0) continue;
      const std::string key = KeyOf(column);
      const std::string name =
          layout_.header.empty()
              ? absl::StrCat("column_", layout_.data_columns.size() + 1)
              : layout_.header[column];
      const auto label = layout_.samples_in_columns ? nullptr : LabelNamed(key);
      // Among the data, "Age" or "RT" may well be meant as a variable or a
      // sample.
      const bool is_leading = layout_.data_columns.empty();
      const CellLine cells(body_, column);
      if (label != nullptr &&
          (is_leading || label == &SampleLabels::class_name)) {
        DescribeBy(column, name);
      } else if (!layout_.samples_in_columns && DescribesInjections(key)) {
        DescribeBy(column, layout_.left_out.emplace_back(name));
      } else if (layout_.samples_in_columns
                     ? DescribesFeatures(key)
                     : is_leading && DescribesSamples(key)) {
        layout_.left_out.push_back(doubtful.emplace_back(name));
      } else if (cells.MostlyText() &&
                 (cells.filled() > 1 || body_.size() > 1)) {
        // MetaboAnalyst's second column is the class, whatever it is called.
        if (column == margin_ + 1 && !layout_.samples_in_columns &&
            !cells.AllDistinct()) {
          DescribeBy(column, "class");
        } else {
          layout_.left_out.push_back(doubtful.emplace_back(name));
        }
      } else if (!name.empty() || cells.filled() > 0) {
        layout_.data_columns.push_back(column);
        layout_.data_names.push_back(name);
      }
    }
    if (!doubtful.empty())
      Warn(absl::StrCat("columns of text or annotations that were left out: ",
                        doubtful.size(), ", the first ", Quoted(doubtful[0]),
                        "."));
  }

  void TakeLabelRows() {
    for (const Row& row : annotation_rows_) {
      const std::string& first =
          *std::ranges::find_if_not(row.cells, &std::string::empty);
      const std::string key = NormalKey(first);
      const bool is_class = !DescribesSamples(key) && !HasLabels() &&
                            !CellLine(row.cells, margin_ + 1).AllDistinct();
      const bool is_label = is_class || LabelNamed(key) != nullptr;
      if (!is_label || !layout_.samples_in_columns)
        layout_.left_out.push_back(first);
      if (layout_.samples_in_columns &&
          (is_label || DescribesInjections(key))) {
        layout_.DescribeByRow(row, is_class ? "class" : first);
      } else {
        Warn(absl::StrCat(origin_.unit, " ", row.number, ", which begins with ",
                          Quoted(first), ", was left out as an annotation."));
      }
    }
  }

  std::span<const Row> head_;
  const RowOrigin& origin_;
  const TableFormat& format_;
  TableLayout layout_;
  // The columns before this one hold nothing of use.
  size_t margin_ = 0;
  std::span<const Row> annotation_rows_;
  std::span<const Row> body_;
};

}  // namespace

void TableLayout::DescribeByRow(const Row& row, std::string title) {
  SampleDescription& description =
      descriptions.emplace_back(SampleDescription{std::move(title)});
  for (const size_t column : data_columns)
    description.cells.push_back(LabelOf(CellOf(row, column)));
}

absl::StatusOr<TableLayout> InferLayout(std::span<const Row> head,
                                        const RowOrigin& origin,
                                        const TableFormat& format) {
  if (!format.header_row && !format.name_column &&
      format.samples_in != SamplesIn::kRows) {
    if (std::optional<TableLayout> layout = RecogniseFeatureTable(head))
      return *std::move(layout);
  }
  return LayoutFinder(head, origin, format).Find();
}

}  // namespace unmix
