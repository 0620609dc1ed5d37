#include "core/io/tables/run_sheet.h"

#include <algorithm>
#include <initializer_list>
#include <map>
#include <optional>
#include <utility>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "core/base/errors.h"
#include "core/base/status_macros.h"
#include "core/base/text.h"
#include "core/io/tables/cell_numbers.h"
#include "core/io/tables/table_reader.h"
#include "core/io/tables/table_words.h"
#include "core/io/tables/text_table.h"

namespace unmix {
namespace {

absl::StatusOr<bool> IsMarked(const TextTable::Row& row,
                              std::optional<size_t> column, SampleType type) {
  const std::string cell = absl::AsciiStrToLower(LabelOf(row.Cell(column)));
  const auto is_one_of = [&](std::initializer_list<absl::string_view> words) {
    return std::ranges::count(words, cell) > 0;
  };
  if (is_one_of({"", "0", "0.0", "false", "no", "n", "-"})) return false;
  if (is_one_of({"1", "1.0", "true", "yes", "y", "x"}) ||
      TypeNamed(cell) == type)
    return true;
  return MalformedFileError(absl::StrCat(
      row.place, ": the column ", type == SampleType::kBlank ? "blank" : "qc",
      " holds ", Quoted(row.Cell(column)), ". Write yes or no."));
}

struct RunSheetColumns {
  explicit RunSheetColumns(const TextTable& table)
      : run(table
                .Column({"filename", "file", "run", "samplename", "sample",
                         "sampleid", "name"})
                .value_or(0)),
        class_name(table.Column(
            {"class", "classid", "group", "label", "condition", "treatment"})),
        type(table.Column({"type", "sampletype", "filetype", "role"})),
        blank(table.Column({"blank", "isblank"})),
        qc(table.Column({"qc", "isqc"})),
        batch(table.Column(
            {"batch", "batchid", "batchno", "batchnumber", "analyticalbatch"})),
        order(table.Column({"injectionorder", "runorder", "analyticalorder",
                            "acquisitionorder", "injorder", "order",
                            "injectionnumber", "injectionno"})),
        amount(table.Column({"amount", "sampleamount", "amountmg", "amountul",
                             "weight", "weightmg", "weightg", "sampleweight",
                             "sampleweightmg", "samplevolume", "cellcount"})),
        subject(table.Column({"subject", "subjectid", "pair", "pairid",
                              "patient", "patientid", "donor", "donorid",
                              "participant", "individual", "animalid"})) {}

  bool any() const {
    return class_name || type || blank || qc || batch || order || amount;
  }

  size_t run;
  std::optional<size_t> class_name, type, blank, qc;
  std::optional<size_t> batch, order, amount, subject;
};

// Sets `field` of the sheet's rows. A column that holds other text than numbers
// may mean something else, and is left out with a warning.
void TakeNumbers(const TextTable& table, std::optional<size_t> column,
                 absl::string_view what,
                 std::optional<double> StudySample::*field, RunSheet& sheet,
                 std::vector<std::string>& warnings) {
  for (size_t i = 0; i < table.rows().size(); ++i) {
    const absl::string_view cell = table.rows()[i].Cell(column);
    sheet.rows[i].sample.*field = ParseNumberWithEitherMark(cell);
    if (sheet.rows[i].sample.*field || IsMissingCell(cell)) continue;
    warnings.push_back(absl::StrCat(
        table.rows()[i].place, ": the ", what, " is ", Quoted(cell),
        ", so that column is not used. Write plain numbers there."));
    for (RunSheet::Row& row : sheet.rows) (row.sample.*field).reset();
    return;
  }
}

absl::StatusOr<StudySample> SampleIn(const TextTable::Row& row,
                                     const RunSheetColumns& columns) {
  if (row.Cell(columns.run).empty())
    return MalformedFileError(absl::StrCat(
        row.place, ": the row names no run. Fill in the name of its file."));
  UNMIX_ASSIGN_OR_RETURN(const bool is_blank,
                         IsMarked(row, columns.blank, SampleType::kBlank));
  UNMIX_ASSIGN_OR_RETURN(const bool is_qc,
                         IsMarked(row, columns.qc, SampleType::kQc));
  if (is_blank && is_qc)
    return MalformedFileError(
        absl::StrCat(row.place, ": ", Quoted(row.Cell(columns.run)),
                     " is marked as both a blank and a QC. Keep one mark."));
  StudySample sample = {.name = std::string(row.Cell(columns.run)),
                        .class_name = LabelOf(row.Cell(columns.class_name)),
                        .batch = LabelOf(row.Cell(columns.batch)),
                        .subject = LabelOf(row.Cell(columns.subject))};
  const std::string type = LabelOf(row.Cell(columns.type));
  const bool is_unmarked = !columns.blank && !columns.qc;
  sample.type = is_blank                     ? SampleType::kBlank
                : is_qc                      ? SampleType::kQc
                : !type.empty()              ? TypeNamed(type)
                : !sample.class_name.empty() ? TypeNamed(sample.class_name)
                : is_unmarked                ? TypeNamed(StemOfRun(sample.name))
                                             : SampleType::kSample;
  if (NamesStandards(type) && !NamesStandards(sample.class_name))
    sample.class_name = type;
  return sample;
}

absl::StatusOr<RunSheet> RunSheetIn(const std::string& name,
                                    const TextTable& table,
                                    std::vector<std::string>& warnings) {
  const RunSheetColumns columns(table);
  if (!columns.any())
    return MalformedFileError(absl::StrCat(
        name,
        ": no column is named \"class\", \"type\", \"blank\", \"qc\", "
        "\"batch\" or \"order\". Name at least one so."));
  RunSheet sheet = {name, {}};
  for (const TextTable::Row& row : table.rows()) {
    UNMIX_ASSIGN_OR_RETURN(StudySample sample, SampleIn(row, columns));
    sheet.rows.push_back({row.place, std::move(sample)});
  }
  TakeNumbers(table, columns.order, "injection order", &StudySample::order,
              sheet, warnings);
  TakeNumbers(table, columns.amount, "amount", &StudySample::amount, sheet,
              warnings);
  // A blank's amount is often given as 0.
  for (RunSheet::Row& row : sheet.rows) {
    if (row.sample.amount <= 0) row.sample.amount.reset();
  }
  return sheet;
}

StudySample Renamed(StudySample sample, std::string name) {
  sample.name = std::move(name);
  return sample;
}

}  // namespace

std::string StemOfRun(absl::string_view name) {
  name.remove_prefix(name.find_last_of("/\\") + 1);
  // A sheet is often that of the raw files. Other dots belong to the name, as
  // in "0.5mg".
  for (const absl::string_view extension :
       {".gz", ".mzML", ".mzXML", ".cdf", ".nc", ".raw", ".wiff", ".d",
        ".abf"}) {
    if (name.size() > extension.size() &&
        absl::EndsWithIgnoreCase(name, extension))
      name.remove_suffix(extension.size());
  }
  return std::string(name);
}

absl::StatusOr<RunSheet> ReadRunSheet(const InputFile& file, Context& context,
                                      std::vector<std::string>& warnings) {
  UNMIX_ASSIGN_OR_RETURN(const TextTable table,
                         TextTable::ReadWithHeader(file, context, warnings));
  return RunSheetIn(file.name, table, warnings);
}

absl::StatusOr<std::optional<RunSheet>> RunSheetOf(
    const std::string& name, const TableFile& file,
    std::vector<std::string>& warnings) {
  TextTable table;
  std::vector<TextTable::Row>& rows = table.rows();
  rows.push_back({name, {"filename"}});
  for (const std::string& sample : file.table.row_names)
    rows.push_back({absl::StrCat(name, ", sample ", Quoted(sample)), {sample}});
  for (const auto& [title, cells] : file.descriptions) {
    rows[0].cells.push_back(title);
    for (size_t i = 0; i < cells.size(); ++i)
      rows[i + 1].cells.push_back(cells[i]);
  }
  table.TakeHeader(0);
  if (!RunSheetColumns(table).any()) return std::nullopt;
  return RunSheetIn(name, table, warnings);
}

absl::Status ApplyRunSheet(const RunSheet& sheet,
                           std::vector<StudySample>& samples,
                           std::vector<std::string>& warnings) {
  std::map<std::string, const StudySample*> rows;
  for (const auto& [place, sample] : sheet.rows) {
    const StudySample& first =
        *rows.emplace(StemOfRun(sample.name), &sample).first->second;
    if (Renamed(sample, first.name) != first)
      return MalformedFileError(
          absl::StrCat(place, ": the run ", Quoted(sample.name),
                       " is listed again, with other entries. Keep one of its "
                       "rows, or give the files different names."));
  }
  std::map<std::string, const StudySample*> unused = rows;
  std::vector<std::string> unlisted;
  for (StudySample& sample : samples) {
    auto found = rows.find(sample.name);
    if (found == rows.end()) found = rows.find(StemOfRun(sample.name));
    if (found == rows.end()) {
      unlisted.push_back(sample.name);
      continue;
    }
    sample = Renamed(*found->second, sample.name);
    unused.erase(found->first);
  }
  if (unlisted.size() == samples.size())
    return UnsuitableDataError(absl::StrCat(
        sheet.name, ": none of its runs, such as ",
        Quoted(sheet.rows.front().sample.name),
        ", is one of the study, such as ", Quoted(samples.front().name),
        ". Name them as their files, in a column \"filename\"."));
  if (!unlisted.empty())
    warnings.push_back(absl::StrCat(sheet.name,
                                    ": runs that it does not list, and that "
                                    "count as samples without a class: ",
                                    unlisted.size(), ", the first ",
                                    Quoted(unlisted.front()), "."));
  if (!unused.empty())
    warnings.push_back(absl::StrCat(
        sheet.name, ": runs that the study does not have: ", unused.size(),
        ", such as ", Quoted(unused.begin()->second->name), "."));
  return absl::OkStatus();
}

}  // namespace unmix
