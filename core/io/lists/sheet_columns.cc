#include "core/io/lists/sheet_columns.h"

#include <algorithm>
#include <set>
#include <utility>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "core/base/errors.h"
#include "core/base/text.h"
#include "core/io/tables/cell_numbers.h"
#include "core/io/tables/table_words.h"

namespace unmix {
namespace {

// The column that names the most of the samples. A `titled` one gives way only
// to one that names twice as many, since a count of the rows may fit by chance.
size_t ColumnOfNames(const TextTable& table, const SampleNames& samples,
                     std::optional<size_t> titled) {
  const auto found_in = [&](size_t column) {
    std::set<size_t> found;
    for (const TextTable::Row& row : table.rows()) {
      for (const size_t sample : samples.Find(row.Cell(column)))
        found.insert(sample);
    }
    return found.size();
  };
  size_t best = titled.value_or(0);
  size_t most = found_in(best) * (titled ? 2 : 1);
  for (size_t column = 0;
       column < table.titles().size() && most < table.rows().size(); ++column) {
    // A column that is known to hold something else may have the same numbers.
    if (const size_t count = table.IsUsed(column) ? 0 : found_in(column);
        count > most) {
      best = column;
      most = count;
    }
  }
  return best;
}

// The first unused column of text that sorts the samples into groups, of two or
// more on average.
std::optional<size_t> FirstGrouping(const TextTable& table) {
  for (size_t column = 0; column < table.titles().size(); ++column) {
    std::set<absl::string_view> values;
    for (const TextTable::Row& row : table.rows())
      values.insert(row.Cell(column));
    values.erase("");
    if (!table.IsUsed(column) && values.size() > 1 &&
        2 * values.size() <= table.rows().size() &&
        std::ranges::none_of(values, IsNumberCell) &&
        // As a worklist has them.
        !IsOneOf(KeyOfTitle(table.titles()[column]),
                 " path method instrumentmethod processmethod acqmethod msfile "
                 "inletfile position vial polarity "))
      return column;
  }
  return std::nullopt;
}

// Returns whether the column holds types at all, and not the material.
bool CheckTypes(const TextTable& table, size_t column,
                std::vector<std::string>& warnings) {
  std::set<std::string> unknown;
  bool has_types = false;
  for (const TextTable::Row& row : table.rows()) {
    const std::string cell = LabelOf(row.Cell(column));
    has_types = has_types || TypeOfInjection(cell);
    if (!cell.empty() && !TypeOfInjection(cell)) unknown.insert(Quoted(cell));
  }
  if (has_types && !unknown.empty())
    warnings.push_back(
        absl::StrCat(table.name(), ": types that were taken for samples: ",
                     ShortList({unknown.begin(), unknown.end()}),
                     ". Write \"blank\" or \"QC\" for those that are not."));
  return has_types || unknown.empty();
}

}  // namespace

std::optional<SampleType> TypeOfInjection(absl::string_view cell) {
  if (const SampleType type = TypeNamed(cell); type != SampleType::kSample)
    return type;
  const std::string key = KeyOfTitle(cell);
  if (IsOneOf(key, " solvent wash ")) return SampleType::kBlank;
  if (IsOneOf(key, " pool pooled pools ")) return SampleType::kQc;
  if (NamesStandards(cell) ||
      IsOneOf(
          key,
          " sample samples unknown analyte study studysample subject real "))
    return SampleType::kSample;
  return std::nullopt;
}

std::optional<bool> MarkIn(absl::string_view cell) {
  const std::string word = absl::AsciiStrToLower(LabelOf(cell));
  if (word.empty() || IsOneOf(word, " 0 0.0 false no n - ")) return false;
  if (IsOneOf(word, " 1 1.0 true yes y x blank qc ")) return true;
  return std::nullopt;
}

SheetColumns::SheetColumns(const TextTable& table, bool is_for_study)
    : name(table.Column({"filename", "file", "datafile", "rawfile", "run",
                         "samplename", "sample", "sampleid", "name"})),
      class_name(table.Column({"class", "classid", "group", "samplegroup",
                               "sampleclass", "label", "condition", "treatment",
                               "phenotype", "genotype", "diagnosis"})),
      type(table.Column(
          {"type", "sampletype", "filetype", "injectiontype", "role"})),
      blank(table.Column({"blank", "isblank"})),
      qc(table.Column({"qc", "isqc"})) {
  if (!is_for_study) {
    dose = table.Column({"dose", "dosemgkg", "dosage"});
    time = table.Column(
        {"time", "timepoint", "timeh", "timehours", "hours", "day", "days"});
    return;
  }
  batch = table.Column({"batch", "batchid", "batchno", "batchnumber",
                        "batchorder", "analyticalbatch"});
  order = table.Column({"injectionorder", "runorder", "analyticalorder",
                        "acquisitionorder", "injorder", "order",
                        "injectionnumber", "injectionno"});
  amount = table.Column({"amount", "sampleamount", "weight", "sampleweight",
                         "samplewt", "samplevolume", "cellcount"});
  subject = table.Column({"subject", "subjectid", "pair", "pairid", "patient",
                          "patientid", "donor", "donorid", "participant",
                          "individual", "animalid"});
}

absl::Status SheetColumns::Settle(const TextTable& table,
                                  const SampleNames& samples,
                                  const std::string& class_column,
                                  std::vector<std::string>& warnings) {
  if (name) table.SetUsed(*name, false);
  name = ColumnOfNames(table, samples, name);
  table.SetUsed(*name, true);
  if (type && !CheckTypes(table, *type, warnings))
    table.SetUsed(*std::exchange(type, std::nullopt), false);
  // A column "QC" may also say which runs passed a check.
  for (std::optional<size_t>* marks : {&blank, &qc}) {
    const auto is_other = [&](const TextTable::Row& row) {
      return !MarkIn(row.Cell(*marks));
    };
    const auto is_mark = [&](const TextTable::Row& row) {
      return !row.Cell(*marks).empty() && !is_other(row);
    };
    if (*marks && std::ranges::any_of(table.rows(), is_other) &&
        std::ranges::none_of(table.rows(), is_mark))
      table.SetUsed(*std::exchange(*marks, std::nullopt), false);
  }
  const std::vector<std::string>& titles = table.titles();
  if (!class_column.empty()) {
    auto found = std::ranges::find_if(titles, [&](const std::string& title) {
      return absl::EqualsIgnoreCase(title, class_column);
    });
    if (found == titles.end() && !KeyOfTitle(class_column).empty())
      found = std::ranges::find(titles, KeyOfTitle(class_column), KeyOfTitle);
    if (found == titles.end())
      return OptionConflictError(absl::StrCat(
          table.name(), ": class_column is ", Quoted(class_column),
          ", which is none of its columns: ", ShortList(titles), "."));
    usual_class = std::exchange(class_name, found - titles.begin());
    if (usual_class) table.SetUsed(*usual_class, false);
    // As when the classes are the donors.
    if (subject == class_name) subject.reset();
  } else if (!class_name) {
    class_name = FirstGrouping(table);
    if (class_name)
      warnings.push_back(absl::StrCat(
          table.name(), ": the column ", Quoted(titles[*class_name]),
          " was taken for the class. --class-column chooses another."));
  }
  if (class_name) table.SetUsed(*class_name, true);
  return absl::OkStatus();
}

}  // namespace unmix
