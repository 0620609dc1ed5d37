#include "core/io/tables/run_sheet.h"

#include <algorithm>
#include <array>
#include <initializer_list>
#include <optional>
#include <set>
#include <utility>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_split.h"
#include "core/base/errors.h"
#include "core/base/status_macros.h"
#include "core/io/tables/table_words.h"
#include "core/io/tables/text_table.h"

namespace unmix {
namespace {

std::set<std::string> WordsOf(absl::string_view cell) {
  return absl::StrSplit(absl::AsciiStrToLower(cell),
                        absl::ByAnyChar(" _-./0123456789"), absl::SkipEmpty());
}

// As in "Solvent blank", "pooled_QC" and "QC2".
SampleType TypeNamed(absl::string_view cell) {
  const std::string lower = absl::AsciiStrToLower(cell);
  const std::set<std::string> words = WordsOf(cell);
  if (words.contains("blank") || words.contains("blanks"))
    return SampleType::kBlank;
  const bool is_qc = words.contains("qc") || words.contains("qcs") ||
                     lower == "pool" || lower == "pooled" ||
                     (words.contains("quality") && words.contains("control"));
  return is_qc ? SampleType::kQc : SampleType::kSample;
}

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

}  // namespace

bool NamesStandards(absl::string_view class_name) {
  const std::set<std::string> words = WordsOf(class_name);
  return std::ranges::any_of(
      std::array{"standard", "standards", "std", "stds", "sst", "calibrator",
                 "calibrant"},
      [&](const char* word) { return words.contains(word); });
}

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
  const size_t run = table
                         .Column({"filename", "file", "run", "samplename",
                                  "sample", "sampleid", "name"})
                         .value_or(0);
  const auto class_name = table.Column(
      {"class", "classid", "group", "label", "condition", "treatment"});
  const auto type = table.Column({"type", "sampletype", "filetype", "role"});
  const auto blank = table.Column({"blank", "isblank"});
  const auto qc = table.Column({"qc", "isqc"});
  if (!class_name && !type && !blank && !qc)
    return MalformedFileError(
        absl::StrCat(file.name,
                     ": no column is named \"class\", \"type\", \"blank\" or "
                     "\"qc\". Name at least one so."));
  RunSheet sheet = {file.name, {}};
  for (const TextTable::Row& row : table.rows()) {
    if (row.Cell(run).empty())
      return MalformedFileError(absl::StrCat(
          row.place, ": the row names no run. Fill in the name of its file."));
    UNMIX_ASSIGN_OR_RETURN(const bool is_blank,
                           IsMarked(row, blank, SampleType::kBlank));
    UNMIX_ASSIGN_OR_RETURN(const bool is_qc,
                           IsMarked(row, qc, SampleType::kQc));
    if (is_blank && is_qc)
      return MalformedFileError(
          absl::StrCat(row.place, ": ", Quoted(row.Cell(run)),
                       " is marked as both a blank and a QC. Keep one mark."));
    const SampleType named = TypeNamed(
        row.Cell(LabelOf(row.Cell(type)).empty() ? class_name : type));
    std::string label = LabelOf(row.Cell(class_name));
    if (label.empty() && NamesStandards(row.Cell(type)))
      label = LabelOf(row.Cell(type));
    sheet.rows.push_back({row.place, std::string(row.Cell(run)),
                          std::move(label),
                          is_blank ? SampleType::kBlank
                          : is_qc  ? SampleType::kQc
                                   : named});
  }
  return sheet;
}

}  // namespace unmix
