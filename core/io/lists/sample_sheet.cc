#include "core/io/lists/sample_sheet.h"

#include <algorithm>
#include <iterator>
#include <span>
#include <utility>

#include "absl/strings/str_cat.h"
#include "core/base/errors.h"
#include "core/base/status_macros.h"
#include "core/base/text.h"
#include "core/io/lists/sample_names.h"
#include "core/io/lists/sheet_columns.h"
#include "core/io/tables/cell_numbers.h"
#include "core/io/tables/table_reader.h"
#include "core/io/tables/table_words.h"

namespace unmix {
namespace {

absl::StatusOr<bool> IsMarked(const TextTable::Row& row,
                              std::optional<size_t> column, SampleType type) {
  const absl::string_view cell = row.Cell(column);
  if (const SampleType named = TypeNamed(cell); named != SampleType::kSample)
    return named == type;
  if (const std::optional<bool> mark = MarkIn(cell)) return *mark;
  return MalformedFileError(absl::StrCat(
      row.place, ": the column ", type == SampleType::kBlank ? "blank" : "qc",
      " holds ", Quoted(row.Cell(column)), ". Write yes or no."));
}

absl::StatusOr<StudySample> SampleIn(const TextTable::Row& row,
                                     const SheetColumns& columns) {
  if (row.Cell(columns.name).empty())
    return MalformedFileError(absl::StrCat(
        row.place, ": the row names no run. Fill in the name of its file."));
  UNMIX_ASSIGN_OR_RETURN(const bool is_blank,
                         IsMarked(row, columns.blank, SampleType::kBlank));
  UNMIX_ASSIGN_OR_RETURN(const bool is_qc,
                         IsMarked(row, columns.qc, SampleType::kQc));
  if (is_blank && is_qc)
    return MalformedFileError(
        absl::StrCat(row.place, ": ", Quoted(row.Cell(columns.name)),
                     " is marked as both a blank and a QC. Keep one mark."));
  StudySample sample = {.name = std::string(row.Cell(columns.name)),
                        .class_name = LabelOf(row.Cell(columns.class_name)),
                        .batch = LabelOf(row.Cell(columns.batch)),
                        .subject = LabelOf(row.Cell(columns.subject)),
                        .dose = LabelOf(row.Cell(columns.dose)),
                        .time = LabelOf(row.Cell(columns.time))};
  const std::string type = LabelOf(row.Cell(columns.type));
  const std::string usual_class = LabelOf(row.Cell(columns.usual_class));
  const bool is_unmarked = !columns.blank && !columns.qc && type.empty() &&
                           sample.class_name.empty();
  // Programs write "Sample" for every run, and people the plain word as the
  // class. But a sample's class may well be "Blank liposome".
  const auto by_class = [&](const std::string& name) {
    return TypeOfInjection(type) != SampleType::kSample ||
                   IsOneOf(NormalKey(name), " blank blanks qc qcs pooledqc ")
               ? TypeNamed(name)
               : SampleType::kSample;
  };
  for (const SampleType named :
       {is_blank ? SampleType::kBlank
        : is_qc  ? SampleType::kQc
                 : SampleType::kSample,
        TypeOfInjection(type).value_or(SampleType::kSample),
        by_class(sample.class_name), by_class(usual_class),
        TypeNamed(is_unmarked ? StemOfRun(sample.name) : "")}) {
    if (sample.type == SampleType::kSample) sample.type = named;
  }
  if (NamesStandards(type) && !NamesStandards(sample.class_name))
    sample.class_name = type;
  return sample;
}

// Sets `field` of `samples`, which are the table's rows. A column that holds
// other text than numbers may mean something else, and is left out with a
// warning.
void TakeNumbers(const TextTable& table, std::optional<size_t> column,
                 absl::string_view what,
                 std::optional<double> StudySample::*field,
                 std::vector<StudySample>& samples,
                 std::vector<std::string>& warnings) {
  for (size_t i = 0; i < samples.size(); ++i) {
    const absl::string_view cell = table.rows()[i].Cell(column);
    samples[i].*field = ParseNumberWithEitherMark(cell);
    if (samples[i].*field || IsMissingCell(cell)) continue;
    warnings.push_back(absl::StrCat(
        table.rows()[i].place, ": the ", what, " is ", Quoted(cell),
        ", so that column is not used. Write plain numbers there."));
    for (StudySample& sample : samples) (sample.*field).reset();
    return;
  }
}

absl::StatusOr<std::vector<StudySample>> SamplesInRows(
    const TextTable& table, const SheetColumns& columns,
    std::vector<std::string>& warnings) {
  std::vector<StudySample> samples;
  for (const TextTable::Row& row : table.rows()) {
    UNMIX_ASSIGN_OR_RETURN(samples.emplace_back(), SampleIn(row, columns));
  }
  TakeNumbers(table, columns.order, "injection order", &StudySample::order,
              samples, warnings);
  TakeNumbers(table, columns.amount, "amount", &StudySample::amount, samples,
              warnings);
  std::vector<std::string*> classes;
  std::vector<std::string*> batches;
  for (StudySample& sample : samples) {
    // A blank's amount is often given as 0.
    if (sample.amount <= 0) sample.amount.reset();
    classes.push_back(&sample.class_name);
    batches.push_back(&sample.batch);
  }
  JoinSpellings(classes, table.name(), warnings);
  JoinSpellings(batches, table.name(), warnings);
  return samples;
}

absl::StatusOr<SampleSheet> JoinRows(const TextTable& table,
                                     std::vector<StudySample> rows,
                                     const std::vector<std::string>& samples,
                                     const SampleNames& names,
                                     std::vector<std::string>& warnings) {
  SampleSheet sheet(samples.size());
  std::vector<std::string> unknown;
  for (size_t r = 0; r < rows.size(); ++r) {
    const std::string written = rows[r].name;
    const std::span<const size_t> found = names.Find(written);
    if (found.empty()) unknown.push_back(written);
    for (const size_t i : found) {
      rows[r].name = samples[i];
      if (sheet[i].value_or(rows[r]) != rows[r])
        return MalformedFileError(absl::StrCat(
            table.rows()[r].place, ": ", Quoted(written),
            " is listed again, with other entries. Keep one of its rows, or "
            "give the samples different names."));
      sheet[i] = rows[r];
    }
  }
  if (unknown.size() == rows.size())
    return UnsuitableDataError(absl::StrCat(
        table.name(), ": none of its samples, such as ", Quoted(unknown[0]),
        ", is one of the data's, such as ", Quoted(samples[0]),
        ". Name them alike, in a column \"filename\" or \"sample\"."));
  if (const auto first = std::ranges::find(sheet, std::optional<StudySample>());
      first != sheet.end())
    warnings.push_back(absl::StrCat(
        table.name(),
        ": samples that it does not list, and that have no class: ",
        std::ranges::count(sheet, *first), ", the first ",
        Quoted(samples[first - sheet.begin()]), "."));
  if (!unknown.empty())
    warnings.push_back(absl::StrCat(
        table.name(), ": samples that the data do not have: ", unknown.size(),
        ", such as ", Quoted(unknown[0]), "."));
  return sheet;
}

bool IsSheetHeader(const TextTable& header) {
  const SheetColumns columns(header, /*is_for_study=*/true);
  // R writes no title over the names.
  return (columns.name || header.titles()[0].empty()) && columns.any();
}

absl::StatusOr<SampleSheet> SampleSheetIn(const TextTable& table,
                                          const SheetRequest& request,
                                          std::vector<std::string>& warnings) {
  const SampleNames names(request.samples);
  SheetColumns columns(table, request.is_for_study);
  UNMIX_RETURN_IF_ERROR(
      columns.Settle(table, names, request.class_column, warnings));
  if (!columns.any())
    return MalformedFileError(
        absl::StrCat(table.name(),
                     ": no column is named \"class\" or \"type\", and none "
                     "sorts the samples into groups. "
                     "Name one so, or give its title with --class-column."));
  UNMIX_ASSIGN_OR_RETURN(std::vector<StudySample> rows,
                         SamplesInRows(table, columns, warnings));
  if (request.is_users_own)
    table.WarnOfUnusedColumns(warnings,
                              " --class-column makes one of them the class.");
  return JoinRows(table, std::move(rows), request.samples, names, warnings);
}

}  // namespace

absl::StatusOr<SampleSheet> ReadSampleSheet(
    const InputFile& file, const SheetRequest& request, Context& context,
    std::vector<std::string>& warnings) {
  UNMIX_ASSIGN_OR_RETURN(
      TextTable table, TextTable::Read(file, IsSheetHeader, context, warnings));
  // With titles of the user's own, it is the first row of several cells.
  for (size_t i = 0; !table.has_header() && i + 1 < table.rows().size(); ++i) {
    const std::vector<std::string>& cells = table.rows()[i].cells;
    if (cells.size() > 1 &&
        std::ranges::count(cells, "") + (cells[0].empty() ? 0 : 1) <
            std::ssize(cells))
      table.TakeHeader(i);
  }
  if (table.has_header()) return SampleSheetIn(table, request, warnings);
  return MalformedFileError(
      absl::StrCat(file.name,
                   ": the table needs a header of at least two columns, and "
                   "rows under it."));
}

absl::StatusOr<SampleSheet> SampleSheetOf(const std::string& name,
                                          const TableFile& file,
                                          const SheetRequest& request,
                                          std::vector<std::string>& warnings) {
  std::vector<TextTable::Row> rows = {{name, {"filename"}}};
  for (const std::string& sample : request.samples)
    rows.push_back({absl::StrCat(name, ", sample ", Quoted(sample)),
                    {sample.empty() ? "?" : sample}});
  for (const SampleDescription& description : file.descriptions) {
    rows[0].cells.push_back(description.is_class && request.class_column.empty()
                                ? "class"
                                : description.title);
    for (size_t i = 0; i < description.cells.size(); ++i)
      rows[i + 1].cells.push_back(description.cells[i]);
  }
  TextTable table(name, std::move(rows));
  table.TakeHeader(0);
  SheetColumns columns(table, request.is_for_study);
  if (!columns.any() && request.class_column.empty()) return SampleSheet();
  UNMIX_RETURN_IF_ERROR(columns.Settle(table, SampleNames(request.samples),
                                       request.class_column, warnings));
  // They are in the table's order, and may share their names.
  std::vector<std::string> said;
  UNMIX_ASSIGN_OR_RETURN(const std::vector<StudySample> samples,
                         SamplesInRows(table, columns, said));
  std::ranges::copy_if(said, std::back_inserter(warnings),
                       [&](const std::string& text) {
                         return std::ranges::count(file.warnings, text) == 0;
                       });
  return SampleSheet(samples.begin(), samples.end());
}

std::vector<StudySample> SamplesOf(const SampleSheet& sheet,
                                   const std::vector<std::string>& names) {
  std::vector<StudySample> samples;
  for (size_t i = 0; i < names.size(); ++i)
    samples.push_back(i < sheet.size() && sheet[i] ? *sheet[i]
                                                   : StudySample{names[i], ""});
  return samples;
}

}  // namespace unmix
