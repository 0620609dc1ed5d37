// What the names in a table's header usually mean. Each `key` is a NormalKey().

#ifndef UNMIX_CORE_IO_TABLES_TABLE_WORDS_H_
#define UNMIX_CORE_IO_TABLES_TABLE_WORDS_H_

#include <string>

#include "absl/strings/string_view.h"
#include "core/base/labels.h"
#include "core/io/tables/rows.h"

namespace unmix {

// Over a column of the names of samples or scans, of features, or of either.
bool NamesObservations(absl::string_view key);
bool NamesFeatures(absl::string_view key);
bool NamesEither(absl::string_view key);

// Over what is known of samples or of features, but is no intensity.
bool DescribesSamples(absl::string_view key);
bool DescribesFeatures(absl::string_view key);
// Those of the first that a study's sheet has too, such as the batch.
bool DescribesInjections(absl::string_view key);

// The label that a row or column holds, or null.
std::string SampleLabels::*LabelNamed(absl::string_view key);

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
