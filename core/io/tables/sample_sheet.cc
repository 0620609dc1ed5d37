#include "core/io/tables/sample_sheet.h"

#include <algorithm>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <utility>

#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "core/base/errors.h"
#include "core/base/status_macros.h"
#include "core/io/tables/cell_numbers.h"
#include "core/io/tables/table_words.h"
#include "core/io/tables/text_table.h"

namespace unmix {
namespace {

// The first column of text that sorts the samples into groups, of two or more
// on average.
std::optional<size_t> FirstGrouping(const TextTable& table) {
  for (size_t column = 0; column < table.columns(); ++column) {
    std::set<absl::string_view> values;
    for (const TextTable::Row& row : table.rows())
      values.insert(row.Cell(column));
    if (values.size() > 1 && 2 * values.size() <= table.rows().size() &&
        std::ranges::none_of(values, IsNumberCell))
      return column;
  }
  return std::nullopt;
}

absl::StatusOr<SampleSheet> SheetOf(const std::string& name,
                                    const TextTable& table) {
  const size_t sample =
      table.Column({"filename", "samplename", "sampleid", "sample", "name"})
          .value_or(0);
  auto class_name =
      table.Column({"class", "group", "label", "condition", "treatment"});
  if (!class_name) class_name = FirstGrouping(table);
  const auto dose = table.Column({"dose", "dosemgkg", "dosage"});
  const auto time = table.Column(
      {"time", "timepoint", "timeh", "timehours", "hours", "day", "days"});
  if (!class_name && !dose && !time)
    return MalformedFileError(
        absl::StrCat(name,
                     ": no column is named \"class\", \"dose\" or \"time\". "
                     "Name at least one so."));
  SampleSheet sheet = {name, {}};
  for (const TextTable::Row& row : table.rows()) {
    const SampleLabels labels = {LabelOf(row.Cell(class_name)),
                                 LabelOf(row.Cell(dose)),
                                 LabelOf(row.Cell(time))};
    if (sheet.by_sample.emplace(row.Cell(sample), labels).first->second !=
        labels) {
      return MalformedFileError(absl::StrCat(
          row.place, ": the sample ", Quoted(row.Cell(sample)),
          " is listed again, with other labels. Keep one of its rows."));
    }
  }
  return sheet;
}

}  // namespace

absl::StatusOr<SampleSheet> ReadSampleSheet(
    const InputFile& file, Context& context,
    std::vector<std::string>& warnings) {
  UNMIX_ASSIGN_OR_RETURN(const TextTable table,
                         TextTable::ReadWithHeader(file, context, warnings));
  return SheetOf(file.name, table);
}

absl::StatusOr<std::vector<BiclusterMembers>> ReadTrueBiclusters(
    const InputFile& file, Context& context,
    std::vector<std::string>& warnings) {
  UNMIX_ASSIGN_OR_RETURN(const TextTable table,
                         TextTable::ReadWithHeader(file, context, warnings));
  std::map<std::string, BiclusterMembers> by_label;
  const auto bicluster = table.Column({"bicluster"});
  const auto kind = table.Column({"kind"});
  const auto name = table.Column({"name"});
  if (bicluster && kind && name) {
    for (const TextTable::Row& row : table.rows()) {
      const bool is_sample = absl::EqualsIgnoreCase(row.Cell(kind), "sample");
      if (!is_sample && !absl::EqualsIgnoreCase(row.Cell(kind), "feature"))
        return MalformedFileError(
            absl::StrCat(row.place, ": the kind is ", Quoted(row.Cell(kind)),
                         ". Write \"sample\" or \"feature\"."));
      BiclusterMembers& sets = by_label[std::string(row.Cell(bicluster))];
      (is_sample ? sets.samples : sets.features).emplace(row.Cell(name));
    }
  } else if (table.Column({"class", "group", "condition", "treatment"})) {
    UNMIX_ASSIGN_OR_RETURN(const SampleSheet sheet, SheetOf(file.name, table));
    for (const auto& [sample, labels] : sheet.by_sample) {
      if (!labels.class_name.empty())
        by_label[labels.class_name].samples.insert(sample);
    }
  }
  if (by_label.empty()) {
    return MalformedFileError(
        absl::StrCat(file.name,
                     ": it lists no bicluster. Give the columns \"bicluster\", "
                     "\"kind\" and \"name\", or the samples' names and a "
                     "\"class\"."));
  }
  std::vector<BiclusterMembers> biclusters;
  biclusters.reserve(by_label.size());
  for (auto& [label, sets] : by_label) biclusters.push_back(std::move(sets));
  return biclusters;
}

}  // namespace unmix
