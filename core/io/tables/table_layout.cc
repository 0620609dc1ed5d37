#include "core/io/tables/table_layout.h"

#include <algorithm>
#include <functional>
#include <utility>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "core/base/errors.h"
#include "core/base/status_macros.h"
#include "core/base/text.h"
#include "core/io/tables/cell_line.h"
#include "core/io/tables/cell_numbers.h"
#include "core/io/tables/data_columns.h"
#include "core/io/tables/table_words.h"

namespace unmix {
namespace {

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
    UNMIX_RETURN_IF_ERROR(SortColumns());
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
    return std::ranges::any_of(layout_.descriptions,
                               [](const SampleDescription& description) {
                                 return description.label() != nullptr;
                               });
  }
  absl::string_view TitleOf(size_t column) const {
    return layout_.header.empty() ? absl::string_view()
                                  : layout_.header[column];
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
      if (!(DescribesSamples(*first) && !NamesEither(key) &&
            !DifferByNumber(*first,
                            std::string(CellOf(head_[end + 1], margin_)))) &&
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
        (DescribesFeatures(TitleOf(column)) &&
         !DifferByNumber(layout_.header[column], layout_.header[column + 1])))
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
                            LabelNamed(TitleOf(margin_ + 1)) == nullptr;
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

  // As MetaboAnalyst's second row, whatever it is called. Features have units
  // and classes too, but then the rows are named like samples.
  bool IsRowOfClasses(const Row& row) const {
    const CellLine cells(row.cells, margin_ + 1);
    return !CellOf(row, margin_).empty() && !IsUnit(CellOf(row, margin_)) &&
           cells.AllText() && !cells.AllDistinct() && !cells.Mostly(IsUnit) &&
           !CellLine(body_, margin_).Mostly(LooksLikeSample) &&
           !CellLine(body_, margin_).IsSerial();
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
          return DescribesSamples(CellOf(row, margin_)) || IsRowOfClasses(row);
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
      if (LabelNamed(TitleOf(column)) == &SampleLabels::class_name &&
          !NamesFeatures(corner()))
        return false;
      // Not "m/z 195.09", which is a feature.
      if (std::ranges::none_of(TitleOf(column), absl::ascii_isdigit) &&
          (absl::StrContains(KeyOfTitle(TitleOf(column)), "mz") ||
           IsOneOf(KeyOfTitle(TitleOf(column)),
                   " pepmass masstocharge rtime retentiontime rettime ")))
        return true;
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

  absl::Status SortColumns() {
    std::vector<size_t> candidates;
    for (size_t column = margin_; column < layout_.width; ++column) {
      if (std::ranges::count(layout_.name_columns, column) == 0)
        candidates.push_back(column);
    }
    return ChooseDataColumns(candidates, body_, origin_, format_, layout_);
  }

  void TakeLabelRows() {
    for (const Row& row : annotation_rows_) {
      const std::string& first =
          *std::ranges::find_if_not(row.cells, &std::string::empty);
      const bool is_class = !DescribesSamples(first) && !HasLabels() &&
                            !CellLine(row.cells, margin_ + 1).AllDistinct();
      const bool is_label = is_class || LabelNamed(first) != nullptr;
      if (layout_.samples_in_columns)
        layout_.DescribeByRow(row, first, is_class);
      if (layout_.samples_in_columns && is_label) continue;
      layout_.left_out.push_back(first);
      if (!layout_.samples_in_columns || !DescribesInjections(first))
        Warn(absl::StrCat(origin_.unit, " ", row.number, ", which begins with ",
                          Quoted(first), ", was left out as an annotation."));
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

std::string SampleLabels::*SampleDescription::label() const {
  return is_class ? &SampleLabels::class_name : LabelNamed(title);
}

void TableLayout::DescribeByRow(const Row& row, std::string title,
                                bool is_class) {
  SampleDescription& description =
      descriptions.emplace_back(SampleDescription{std::move(title), is_class});
  for (const size_t column : data_columns)
    description.cells.push_back(LabelOf(CellOf(row, column)));
}

absl::StatusOr<TableLayout> InferLayout(std::span<const Row> head,
                                        const RowOrigin& origin,
                                        const TableFormat& format) {
  if (!format.header_row && !format.name_column &&
      format.samples_in != SamplesIn::kRows) {
    UNMIX_ASSIGN_OR_RETURN(std::optional<TableLayout> layout,
                           RecogniseFeatureTable(head, origin, format));
    if (layout) return *std::move(layout);
  }
  return LayoutFinder(head, origin, format).Find();
}

}  // namespace unmix
