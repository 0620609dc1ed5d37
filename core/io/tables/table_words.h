// What the names in a table's header usually mean. Each `key` is a NormalKey(),
// and each `title` is as the table has it.

#ifndef UNMIX_CORE_IO_TABLES_TABLE_WORDS_H_
#define UNMIX_CORE_IO_TABLES_TABLE_WORDS_H_

#include <string>
#include <vector>

#include "absl/strings/string_view.h"
#include "core/base/labels.h"
#include "core/io/tables/rows.h"

namespace unmix {

// Over a column of the names of samples or scans, of features, or of either.
bool NamesObservations(absl::string_view key);
bool NamesFeatures(absl::string_view key);
bool NamesEither(absl::string_view key);

// Its words, without a unit and without what programs put around a user's own
// title: "Time (h)", "ATTRIBUTE_time" and "Factor Value[Time]" all give "time".
std::vector<std::string> WordsOfTitle(absl::string_view title);
std::string KeyOfTitle(absl::string_view title);

// As "min", "(µM)" or "[Da]".
bool IsUnit(absl::string_view cell);

// Over what is known of samples or of features, but is no intensity.
bool DescribesSamples(absl::string_view title);
bool DescribesFeatures(absl::string_view title);
// Those of the first that a study's sheet has too, such as the batch.
bool DescribesInjections(absl::string_view title);

// The label that a row or column holds, or null.
std::string SampleLabels::*LabelNamed(absl::string_view title);

// As "mix01" and "mix02" do.
bool DifferByNumber(std::string a, std::string b);

// Whether a name is typical of a sample, such as "QC_03", or of a feature, such
// as "M195T132".
bool LooksLikeSample(absl::string_view name);
bool LooksLikeFeature(absl::string_view name);

// Empty beyond the end of the row.
inline absl::string_view CellOf(const Row& row, size_t column) {
  return column < row.cells.size() ? row.cells[column] : absl::string_view();
}

// Empty for a spelling of NA.
std::string LabelOf(absl::string_view cell);

}  // namespace unmix

#endif  // UNMIX_CORE_IO_TABLES_TABLE_WORDS_H_
