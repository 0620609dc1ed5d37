#include "core/io/lists/true_biclusters.h"

#include <map>
#include <utility>

#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "core/base/errors.h"
#include "core/base/status_macros.h"
#include "core/io/lists/sample_names.h"

namespace unmix {

absl::StatusOr<std::vector<BiclusterMembers>> ReadTrueBiclusters(
    const InputFile& file, const SheetRequest& request, Context& context,
    std::vector<std::string>& warnings) {
  const auto is_header = [](const TextTable& header) {
    return header.Column({"bicluster"}) && header.Column({"kind"}) &&
           header.Column({"name"});
  };
  std::vector<std::string> said;
  UNMIX_ASSIGN_OR_RETURN(const TextTable table,
                         TextTable::Read(file, is_header, context, said));
  std::map<std::string, BiclusterMembers> by_label;
  if (table.has_header()) {
    warnings.insert(warnings.end(), said.begin(), said.end());
    const auto bicluster = table.Column({"bicluster"});
    const auto kind = table.Column({"kind"});
    const auto name = table.Column({"name"});
    const SampleNames samples(request.samples);
    for (const TextTable::Row& row : table.rows()) {
      BiclusterMembers& sets = by_label[std::string(row.Cell(bicluster))];
      if (absl::EqualsIgnoreCase(row.Cell(kind), "feature")) {
        sets.features.emplace(row.Cell(name));
      } else if (absl::EqualsIgnoreCase(row.Cell(kind), "sample")) {
        const std::span<const size_t> found = samples.Find(row.Cell(name));
        sets.samples.emplace(found.empty() ? row.Cell(name)
                                           : request.samples[found[0]]);
      } else {
        return MalformedFileError(
            absl::StrCat(row.place, ": the kind is ", Quoted(row.Cell(kind)),
                         ". Write \"sample\" or \"feature\"."));
      }
    }
    // A result has it.
    table.Column({"score"});
    table.WarnOfUnusedColumns(warnings);
  } else {
    UNMIX_ASSIGN_OR_RETURN(const SampleSheet sheet,
                           ReadSampleSheet(file, request, context, warnings));
    for (const std::optional<StudySample>& sample : sheet) {
      if (sample && !sample->class_name.empty())
        by_label[sample->class_name].samples.insert(sample->name);
    }
  }
  if (by_label.empty())
    return MalformedFileError(
        absl::StrCat(file.name,
                     ": it lists no bicluster. Give the columns \"bicluster\", "
                     "\"kind\" and \"name\", or the "
                     "samples' names and a \"class\"."));
  std::vector<BiclusterMembers> biclusters;
  biclusters.reserve(by_label.size());
  for (auto& [label, sets] : by_label) biclusters.push_back(std::move(sets));
  return biclusters;
}

}  // namespace unmix
