#include "core/analysis/classify/classify_exports.h"

#include <algorithm>
#include <cstddef>
#include <ostream>
#include <string>
#include <vector>

#include "absl/strings/str_cat.h"
#include "core/analysis/factorize/factor_exports.h"
#include "core/base/status_macros.h"
#include "core/base/text.h"
#include "core/io/tables/csv_writer.h"

namespace unmix {
namespace {

void WriteClusters(const ClassifyResult& result, std::ostream& out) {
  WriteRow({"sample", "cluster", "silhouette", "pca_cluster", "pca_silhouette",
            "class", "dose", "time"},
           '\t', out);
  for (size_t i = 0; i < result.samples.size(); ++i) {
    const ClusteredSample& sample = result.samples[i];
    const SampleLabels labels = sample.labels.value_or(SampleLabels());
    WriteRow(
        {result.patterns.factors.amounts.row_names[i],
         absl::StrCat(sample.cluster + 1), FormatFixed(sample.silhouette, 4),
         absl::StrCat(sample.pca_cluster + 1),
         FormatFixed(sample.pca_silhouette, 4), labels.class_name, labels.dose,
         labels.time},
        '\t', out);
  }
}

void WriteGroups(const ClassifyResult& result, std::ostream& out) {
  std::vector<std::string> row = {"class", "dose", "time", "samples"};
  for (int k = 1; k <= *result.options.rank; ++k)
    row.insert(row.end(), {absl::StrCat("component_", k, "_mean"),
                           absl::StrCat("component_", k, "_sd")});
  for (int c = 1; c <= *result.options.clusters; ++c)
    row.push_back(absl::StrCat("in_cluster_", c));
  WriteRow(row, '\t', out);
  for (const SampleGroup& group : result.groups) {
    row = {group.labels.class_name, group.labels.dose, group.labels.time,
           absl::StrCat(group.samples)};
    for (size_t k = 0; k < group.mean_amounts.size(); ++k)
      row.insert(
          row.end(),
          {absl::StrCat(group.mean_amounts[k]),
           group.sd_amounts.empty() ? "" : absl::StrCat(group.sd_amounts[k])});
    for (const int count : group.cluster_counts)
      row.push_back(absl::StrCat(count));
    WriteRow(row, '\t', out);
  }
}

}  // namespace

absl::Status ExportClassification(const ClassifyResult& result,
                                  ExportSink& sink) {
  UNMIX_RETURN_IF_ERROR(ExportFactors(result.patterns, sink));
  UNMIX_RETURN_IF_ERROR(sink.AddExport(
      "clusters.tsv", [&](std::ostream& out) { WriteClusters(result, out); }));
  if (std::ranges::none_of(result.samples, [](const ClusteredSample& sample) {
        return sample.labels.has_value();
      }))
    return absl::OkStatus();
  return sink.AddExport("groups.tsv",
                        [&](std::ostream& out) { WriteGroups(result, out); });
}

}  // namespace unmix
