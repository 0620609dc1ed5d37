#include "core/io/tables/table_reader.h"

#include <algorithm>
#include <cstdint>
#include <optional>
#include <span>
#include <utility>

#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "core/base/errors.h"
#include "core/base/status_macros.h"
#include "core/base/text.h"
#include "core/io/encoding.h"
#include "core/io/file_kind.h"
#include "core/io/limits.h"
#include "core/io/spectra/spectra_reader.h"
#include "core/io/tables/cell_line.h"
#include "core/io/tables/cell_numbers.h"
#include "core/io/tables/npy_reader.h"
#include "core/io/tables/table_words.h"

namespace unmix {
namespace {

// Holds back the first rows until they show the layout, and converts the rest
// as they come.
class TableBuilder {
 public:
  TableBuilder(const RowOrigin& origin, const TableFormat& format)
      : origin_(origin), format_(format), numbers_(format.decimal_mark) {}

  absl::Status Add(Row& row) {
    // Enough rows to tell an axis or a column of names from data. A wide table
    // is judged from fewer, since cells are large as text, but from enough to
    // reach past its titles and rows of labels.
    constexpr size_t kHeadRows = 300;
    constexpr size_t kLeastHeadRows = 8;
    constexpr int64_t kHeadCells = 300'000;
    cells_ += std::ssize(row.cells);
    if (IsBeyond(kMaxMatrixCells, cells_, row.fraction))
      return UnsuitableDataError(
          absl::StrCat(origin_.name, ": the table has over ", kMaxMatrixCells,
                       " cells. Bin its columns, or split it."));
    if (layout_) return AddData(row);
    head_.push_back(std::move(row));
    return head_.size() < kLeastHeadRows ||
                   (head_.size() < kHeadRows && cells_ < kHeadCells)
               ? absl::OkStatus()
               : EndHead();
  }

  absl::StatusOr<TableFile> Finish() {
    if (!head_.empty()) UNMIX_RETURN_IF_ERROR(EndHead());
    if (file_.table.row_names.empty() || layout_->data_columns.empty()) {
      return MalformedFileError(absl::StrCat(
          origin_.name, ": the table has no numbers",
          file_.table.row_names.empty()
              ? ". It needs a row for each sample or feature, with its values."
              : " but annotations. If it describes samples, give it to "
                "classify with --samples."));
    }
    UNMIX_RETURN_IF_ERROR(numbers_.Finish(file_.table.values));
    file_.table.column_names = std::move(layout_->data_names);
    file_.dialect = layout_->dialect;
    file_.samples_in_columns = layout_->samples_in_columns;
    file_.is_study_areas = layout_->is_study_areas;
    file_.descriptions = std::move(layout_->descriptions);
    file_.left_out = std::move(layout_->left_out);
    file_.warnings = std::move(layout_->warnings);
    numbers_.Ungroup(file_.samples_in_columns ? file_.table.row_names
                                              : file_.table.column_names);
    DropLateText();
    TakeLabels();
    WarnOfLastRows();
    WarnOfRepeatedBlock();
    return std::move(file_);
  }

 private:
  std::string Place(const Row& row, size_t column) const {
    std::string place =
        absl::StrCat(origin_.Place(row.number), ", column ", column + 1);
    if (column < layout_->header.size() && !layout_->header[column].empty())
      absl::StrAppend(&place, " (", Quoted(layout_->header[column]), ")");
    return place;
  }

  absl::Status CheckName(const std::string& name, int64_t number) const {
    if (name.size() <= Table::kMaxNameBytes) return absl::OkStatus();
    return MalformedFileError(absl::StrCat(
        origin_.Place(number), ": the name ", Quoted(name), " is longer than ",
        Table::kMaxNameBytes,
        " bytes. Check the separators and quotes, or shorten it."));
  }

  absl::Status EndHead() {
    const std::vector<Row> head = std::exchange(head_, {});
    UNMIX_ASSIGN_OR_RETURN(layout_, InferLayout(head, origin_, format_));
    for (const std::string& name : layout_->data_names)
      UNMIX_RETURN_IF_ERROR(CheckName(name, layout_->first_number));
    for (const size_t column : layout_->data_columns)
      states_.push_back(
          CellLine(std::span(head).subspan(layout_->first_data), column)
                      .filled() == 0
              ? ColumnState::kEmpty
              : ColumnState::kNumbers);
    for (const Row& row : std::span(head).subspan(layout_->first_data))
      UNMIX_RETURN_IF_ERROR(AddData(row));
    return absl::OkStatus();
  }

  // A row of one cell is a note if only such rows follow.
  absl::Status AddData(const Row& row) {
    // Rows. More than a table's footnotes take, and few enough to hold back.
    constexpr size_t kMaxNotes = 100;
    const auto filled = std::ranges::count_if(
        row.cells, [](const std::string& cell) { return !cell.empty(); });
    if (filled == 1 && layout_->width > 1 && !file_.table.row_names.empty() &&
        notes_.size() < kMaxNotes &&
        std::ranges::none_of(row.cells, IsNumberCell)) {
      notes_.push_back(row);
      return absl::OkStatus();
    }
    for (const Row& note : std::exchange(notes_, {}))
      UNMIX_RETURN_IF_ERROR(Convert(note));
    return Convert(row);
  }

  absl::Status Convert(const Row& row) {
    size_t width = row.cells.size();
    // Spreadsheets pad rows with empty cells.
    while (width > layout_->width && row.cells[width - 1].empty()) --width;
    if (width > layout_->width ||
        (width < layout_->width && !origin_.is_sheet)) {
      return MalformedFileError(absl::StrCat(
          origin_.Place(row.number), ": the row has ", width, " cells but ",
          origin_.unit, " ", layout_->first_number, " has ", layout_->width,
          ". Give every row the same number of cells, or say where the header "
          "is with --header-row."));
    }
    // The gaps that a sheet leaves out take room too.
    cells_ += static_cast<int64_t>(layout_->width - width);
    std::vector<std::string>& names = file_.table.row_names;
    std::string& name = names.emplace_back();
    if (layout_->name_columns.empty())
      name = absl::StrCat("row_", names.size());
    for (const size_t column : layout_->name_columns)
      absl::StrAppend(&name,
                      name.empty() || CellOf(row, column).empty() ? "" : "_",
                      CellOf(row, column));
    UNMIX_RETURN_IF_ERROR(CheckName(names.back(), row.number));
    for (size_t i = 0; i < layout_->description_columns.size(); ++i)
      layout_->descriptions[i].cells.push_back(
          LabelOf(CellOf(row, layout_->description_columns[i])));
    for (size_t i = 0; i < states_.size(); ++i) {
      const size_t column = layout_->data_columns[i];
      const absl::string_view cell = CellOf(row, column);
      if (states_[i] == ColumnState::kEmpty && !IsMissingCell(cell))
        states_[i] =
            IsNumberCell(cell) ? ColumnState::kNumbers : ColumnState::kText;
      if (numbers_.Add(states_[i] == ColumnState::kText ? "" : cell,
                       [&] { return Place(row, column); }))
        continue;
      return MalformedFileError(absl::StrCat(
          Place(row, column), ": ", Quoted(CellOf(row, column)),
          " is not a finite number",
          format_.decimal_mark ? " with the given decimal mark" : "",
          ". Put a number or NA there, or leave the column out with "
          "--drop-columns."));
    }
    return absl::OkStatus();
  }

  // Columns that were empty in the first rows, and then held text.
  void DropLateText() {
    if (std::ranges::count(states_, ColumnState::kText) == 0) return;
    const auto keep_data = [&](auto& items) {
      size_t index = 0;
      std::erase_if(items, [&](const auto&) {
        return states_[index++ % states_.size()] == ColumnState::kText;
      });
    };
    for (size_t i = 0; i < states_.size(); ++i) {
      if (states_[i] != ColumnState::kText) continue;
      file_.warnings.push_back(absl::StrCat(
          origin_.name, ": the column ",
          Quoted(file_.left_out.emplace_back(file_.table.column_names[i])),
          " holds only text, and was left out."));
    }
    keep_data(file_.table.values);
    keep_data(file_.table.column_names);
    if (!file_.samples_in_columns) return;
    for (SampleDescription& description : file_.descriptions)
      keep_data(description.cells);
  }

  // As when raw areas stand beside normalized ones.
  void WarnOfRepeatedBlock() {
    const std::vector<std::string>& names = file_.table.column_names;
    if (!file_.samples_in_columns || names.size() < 4) return;
    const auto again = std::find(names.begin() + 1, names.end(), names[0]);
    const auto block = static_cast<size_t>(again - names.begin());
    if (block > 2 && names.size() % block == 0 && again != names.end() &&
        std::equal(again, names.end(), names.begin()))
      file_.warnings.push_back(absl::StrCat(
          origin_.name, ": its ", block, " samples come ", names.size() / block,
          " times, and each column was taken for a sample. If those are "
          "different measures, keep only one of them in the file."));
  }

  // Of two that hold one label, the first counts.
  void TakeLabels() {
    for (size_t d = file_.descriptions.size(); d-- > 0;) {
      const SampleDescription& description = file_.descriptions[d];
      if (description.label() == nullptr) continue;
      file_.labels.resize(description.cells.size());
      for (size_t i = 0; i < file_.labels.size(); ++i)
        file_.labels[i].*description.label() = description.cells[i];
    }
    std::vector<std::string*> classes;
    for (SampleLabels& labels : file_.labels)
      classes.push_back(&labels.class_name);
    JoinSpellings(classes, origin_.name, file_.warnings);
  }

  void WarnOfLastRows() {
    if (!notes_.empty())
      file_.warnings.push_back(
          absl::StrCat(origin_.Place(notes_[0].number),
                       ": the rows from here on have no values, and were left "
                       "out as notes."));
    const std::vector<std::string>& names = file_.table.row_names;
    std::vector<std::string> summaries;
    for (size_t i = names.size(); i-- > 0;) {
      const std::string& name = names[i];
      const std::string first = name.substr(
          0, layout_->name_columns.size() > 1 ? name.find('_') : name.size());
      if (!IsOneOf(NormalKey(first),
                   " total sum mean average median sd stdev cv rsd lod loq "))
        break;
      summaries.insert(summaries.begin(), Quoted(name));
    }
    if (!summaries.empty())
      file_.warnings.push_back(absl::StrCat(
          origin_.name, ": its last rows were taken for data: ",
          ShortList(summaries), ". If they sum up the others, remove them."));
  }

  enum class ColumnState { kEmpty, kNumbers, kText };

  const RowOrigin& origin_;
  const TableFormat& format_;
  int64_t cells_ = 0;
  std::vector<Row> head_;
  std::optional<TableLayout> layout_;
  // Of each data column so far.
  std::vector<ColumnState> states_;
  std::vector<Row> notes_;
  CellNumbers numbers_;
  TableFile file_;
};

void Transpose(Table& table) {
  std::vector<double> values(table.values.size());
  for (size_t i = 0; i < table.rows(); ++i) {
    for (size_t j = 0; j < table.columns(); ++j)
      values[j * table.rows() + i] = table.at(i, j);
  }
  table = {std::move(table.column_names), std::move(table.row_names),
           std::move(values)};
}

absl::StatusOr<TableFile> ReadAsStored(const InputFile& file,
                                       const TableFormat& format,
                                       Context& context) {
  UNMIX_ASSIGN_OR_RETURN(const FileFormat stored,
                         DetectFormat(file, FileKind::kTable));
  if (stored != FileFormat::kXlsx && !format.sheet.empty())
    return OptionConflictError(absl::StrCat(
        file.name,
        ": it is no workbook, and so has no sheets. Leave out the sheet."));
  if (stored == FileFormat::kNpy) {
    UNMIX_ASSIGN_OR_RETURN(Table table, ReadNpy(file, context));
    return TableFile{
        .table = std::move(table),
        .samples_in_columns = format.samples_in == SamplesIn::kColumns};
  }
  if (HoldsSpectra(stored)) {
    TableFile read;
    read.samples_in_columns = format.samples_in == SamplesIn::kColumns;
    UNMIX_ASSIGN_OR_RETURN(read.table,
                           ReadSpectra(file, stored, context, read.warnings));
    return read;
  }
  RowOrigin origin = {file.name};
  TableBuilder builder(origin, format);
  const absl::Status status =
      (stored == FileFormat::kXlsx ? ReadXlsxRows : ReadCsvRows)(
          file, format, context, origin,
          [&](Row& row) { return builder.Add(row); });
  absl::StatusOr<TableFile> read = status.ok() ? builder.Finish() : status;
  if (read.ok()) {
    read->warnings.insert(read->warnings.begin(), origin.warnings.begin(),
                          origin.warnings.end());
  } else if (origin.is_sheet && !origin.warnings.empty() &&
             absl::IsInvalidArgument(read.status())) {
    return MalformedFileError(absl::StrCat(
        read.status().message(),
        " If the table is on another sheet, name it with --sheet."));
  }
  return read;
}

}  // namespace

absl::Status Validate(const TableFormat& format) {
  UNMIX_RETURN_IF_ERROR(
      CheckOptionRange("header_row", format.header_row, 0, 1e6));
  UNMIX_RETURN_IF_ERROR(
      CheckOptionRange("name_column", format.name_column, 0, 1e6));
  if (format.encoding.empty() || IsKnownEncoding(format.encoding))
    return absl::OkStatus();
  return OptionConflictError(
      absl::StrCat("the encoding ", Quoted(format.encoding),
                   " is not known. Give one such as windows-1250 or shift_jis; "
                   "`iconv --list` has all."));
}

absl::StatusOr<TableFile> ReadTableFile(const InputFile& file,
                                        const TableFormat& format,
                                        Context& context) {
  UNMIX_RETURN_IF_ERROR(Validate(format));
  UNMIX_ASSIGN_OR_RETURN(TableFile read, ReadAsStored(file, format, context));
  if (read.samples_in_columns) Transpose(read.table);
  return read;
}

}  // namespace unmix
