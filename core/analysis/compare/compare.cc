#include "core/analysis/compare/compare.h"

#include <algorithm>
#include <cmath>
#include <set>
#include <utility>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_split.h"
#include "core/base/errors.h"
#include "core/peaks/instrument/peak_options.h"
#include "core/stats/quantile.h"

namespace unmix {
namespace {

// A row of a study is named by its id, a space and its name.
std::vector<FeatureTable::Feature> FeaturesNamed(const TableFile& file) {
  std::vector<FeatureTable::Feature> features;
  std::set<std::string> ids;
  for (const std::string& label : file.table.column_names) {
    std::pair<std::string, std::string> parts(label, label);
    if (file.is_study_areas)
      parts = absl::StrSplit(label, absl::MaxSplits(' ', 1));
    // Programs give isomers the same name.
    std::string id = parts.first;
    while (!ids.insert(id).second)
      absl::StrAppend(&id, " (", features.size() + 1, ")");
    features.push_back({std::move(id), std::move(parts.second), label});
  }
  return features;
}

void WarnOfLogarithms(const std::string& name, const Table& table,
                      std::vector<std::string>& warnings) {
  // No area's logarithm to base 2 is higher, and few tables of areas end lower.
  constexpr double kMaxLogarithm = 40;
  // Concentrations span more than this factor, and logarithms do not.
  constexpr double kMaxSpan = 10;
  std::vector<double> positive = table.values;
  std::erase_if(positive, [](double value) { return !(value > 0); });
  const double highest = Quantile(positive, 1);
  if (highest > 0 && highest < kMaxLogarithm &&
      highest < kMaxSpan * Quantile(positive, 0.1))
    warnings.push_back(absl::StrCat(
        name, ": its values end at ", highest,
        " and span little, so they may be logarithms. They were taken for "
        "areas. If they are logarithms, give --log-base 10 or 2."));
}

}  // namespace

absl::Status Validate(const CompareOptions& options) {
  return CheckOptionRange("log_base", options.log_base, 2, 10);
}

absl::StatusOr<FeatureTable> FeaturesOfTable(
    const std::string& name, const TableFile& file, const SampleSheet& sheet,
    const CompareOptions& options, std::vector<std::string>& warnings) {
  const Table& read = file.table;
  FeatureTable table = {
      {},
      FeaturesNamed(file),
      std::vector<std::vector<double>>(read.columns()),
      "The feature table was analysed with Unmix " UNMIX_VERSION "."};
  if (sheet.empty())
    return UnsuitableDataError(absl::StrCat(
        name,
        ": the table does not say what its samples are. Give a sample "
        "sheet with --samples, with the columns filename and class."));
  table.samples = SamplesOf(sheet, read.row_names);
  if (!options.log_base) WarnOfLogarithms(name, read, warnings);
  for (size_t s = 0; s < read.rows(); ++s) {
    for (size_t i = 0; i < read.columns(); ++i) {
      double area = read.at(s, i);
      if (options.log_base && area != 0)
        area = std::pow(*options.log_base, area);
      if (area < 0 || area > kWidestIntensityScale ||
          (area > 0 && area < 1 / kWidestIntensityScale))
        return UnsuitableDataError(absl::StrCat(
            name, ": ", Quoted(read.column_names[i]), " is ", read.at(s, i),
            " in the sample ", Quoted(read.row_names[s]),
            ", which is no area. ",
            options.log_base
                ? "Leave out --log-base if the table holds no logarithms."
                : "Give the table before it was scaled or centred, or give "
                  "--log-base if it holds logarithms."));
      table.areas[i].push_back(std::isnan(area) && !file.is_study_areas ? 0
                                                                        : area);
    }
  }
  return table;
}

}  // namespace unmix
