#include "core/analysis/classify/classify.h"

#include <utility>

#include "core/analysis/classify/classify_exports.h"
#include "core/io/tables/sample_sheet.h"
#include "server/analyses/factor_results.h"
#include "server/analyses/matrix_input.h"
#include "server/analyses/options/plain_options.h"
#include "server/analyses/registry.h"

namespace unmix::server {
namespace {

#define UNMIX_CLASSIFY_OPTIONS(X) \
  X(rank);                        \
  X(variance_share);              \
  X(restarts);                    \
  X(clusters);                    \
  X(max_clusters);                \
  X(kmeans_starts)

absl::StatusOr<ClassifyOptions> ClassifyOptionsOf(const v1::Job& job) {
  const v1::ClassifyOptions& given = job.classify().options();
  ClassifyOptions options;
  options.seed = job.seed();
  UNMIX_CLASSIFY_OPTIONS(UNMIX_READ_OPTION);
  UNMIX_RETURN_IF_ERROR(Validate(options));
  return options;
}

void Convert(const ClassifyOptions& options, v1::ClassifyOptions& out) {
  UNMIX_CLASSIFY_OPTIONS(UNMIX_WRITE_OPTION);
}

void Convert(const ClassifyResult& result, v1::ClassifySummary& out) {
  Convert(result.options, *out.mutable_options());
  out.set_rows(static_cast<int>(result.samples.size()));
  out.set_columns(static_cast<int>(result.patterns.factors.spectra.columns()));
  out.set_rank(*result.options.rank);
  out.set_relative_error(result.patterns.relative_error);
  out.set_solve_seconds(result.patterns.solve_seconds);
  out.mutable_scree()->Assign(result.scree.begin(), result.scree.end());
  out.mutable_two_sd_shares()->Assign(result.two_sd_shares.begin(),
                                      result.two_sd_shares.end());
  out.set_clusters(*result.options.clusters);
  out.set_distance(result.by_correlation ? v1::DISTANCE_CORRELATION
                                         : v1::DISTANCE_EUCLIDEAN);
  out.set_mean_silhouette(result.mean_silhouette);
  for (const auto& [clusters, silhouette] : result.silhouette_curve) {
    v1::ClassifySummary::SilhouettePoint& point = *out.add_silhouette_curve();
    point.set_clusters(clusters);
    point.set_mean_silhouette(silhouette);
  }
  out.set_pca_mean_silhouette(result.pca_mean_silhouette);
  out.set_pca_agreement(result.pca_agreement);
  if (result.class_agreement) out.set_class_agreement(*result.class_agreement);
  if (result.pca_class_agreement)
    out.set_pca_class_agreement(*result.pca_class_agreement);
}

void Convert(const SampleLabels& labels, v1::SampleLabels& out) {
  out.set_class_name(labels.class_name);
  out.set_dose(labels.dose);
  out.set_time(labels.time);
}

void AddSampleEvents(const ClassifyResult& result, Workspace& workspace) {
  workspace.AddBatches(
      result.samples.size(), [&](size_t i, v1::JobEvent& event) {
        const ClusteredSample& sample = result.samples[i];
        v1::ClusteredSample& out = *event.mutable_samples()->add_samples();
        out.set_name(result.patterns.factors.amounts.row_names[i]);
        out.set_cluster(sample.cluster + 1);
        out.set_silhouette(sample.silhouette);
        out.set_pca_cluster(sample.pca_cluster + 1);
        out.set_pca_silhouette(sample.pca_silhouette);
        if (sample.labels) Convert(*sample.labels, *out.mutable_labels());
        return out.ByteSizeLong();
      });
  workspace.AddBatches(
      result.groups.size(), [&](size_t i, v1::JobEvent& event) {
        const SampleGroup& group = result.groups[i];
        v1::SampleGroup& out = *event.mutable_groups()->add_groups();
        Convert(group.labels, *out.mutable_labels());
        out.set_samples(group.samples);
        out.mutable_mean_amounts()->Assign(group.mean_amounts.begin(),
                                           group.mean_amounts.end());
        out.mutable_sd_amounts()->Assign(group.sd_amounts.begin(),
                                         group.sd_amounts.end());
        out.mutable_cluster_counts()->Assign(group.cluster_counts.begin(),
                                             group.cluster_counts.end());
        return out.ByteSizeLong();
      });
}

absl::StatusOr<std::vector<NeededFile>> CheckClassify(const v1::Job& job) {
  UNMIX_RETURN_IF_ERROR(ClassifyOptionsOf(job).status());
  UNMIX_ASSIGN_OR_RETURN(std::vector<NeededFile> needed,
                         MatrixInput::Of(job.classify()).Check());
  if (std::string sheet =
          SheetFileOf(job.classify().file(), job.classify().samples_file());
      !sheet.empty())
    needed.push_back({std::move(sheet), std::nullopt});
  return needed;
}

absl::Status RunClassify(const v1::Job& job, Workspace& workspace) {
  const v1::Classify& request = job.classify();
  std::vector<SampleLabels> labels;
  UNMIX_ASSIGN_OR_RETURN(NamedTable matrix,
                         MatrixInput::Of(request).Read(workspace, &labels));
  std::optional<SampleSheet> sheet;
  if (const std::string file =
          SheetFileOf(request.file(), request.samples_file());
      !file.empty()) {
    UNMIX_ASSIGN_OR_RETURN(sheet, workspace.ReadList(file, ReadSampleSheet));
    // A study need not have classes.
    if (request.samples_file().empty() &&
        std::ranges::all_of(sheet->by_sample, [](const auto& row) {
          return row.second == SampleLabels();
        }))
      sheet.reset();
  } else if (!labels.empty()) {
    sheet = {matrix.name, {}};
    for (size_t i = 0; i < labels.size(); ++i)
      sheet->by_sample.emplace(matrix.table.row_names[i], labels[i]);
  }
  UNMIX_ASSIGN_OR_RETURN(const ClassifyOptions options, ClassifyOptionsOf(job));
  UNMIX_ASSIGN_OR_RETURN(
      const ClassifyResult result,
      Classify(std::move(matrix), sheet, options, workspace.context()));

  workspace.AddWarnings(result.warnings);
  Convert(result, *workspace.summary().mutable_classify());
  AddFactorEvents(result.patterns, workspace);
  AddSampleEvents(result, workspace);
  if (sheet) {
    for (const ClusteredSample& sample : result.samples)
      workspace.pictures().labels.push_back(
          sample.labels.value_or(SampleLabels()));
  }
  return ExportClassification(result, workspace);
}

double ClassifyBytes(const v1::Job& job, const Extent& main, int threads) {
  return BytesToClassify(ClassifyOptionsOf(job).value_or(ClassifyOptions()),
                         main, threads);
}

}  // namespace

const Adapter kClassifyAdapter = {
    .check = CheckClassify,
    .working_bytes = ClassifyBytes,
    .run = RunClassify,
    .matrix =
        [](const v1::Job& job) { return MatrixInput::Of(job.classify()); },
};

}  // namespace unmix::server
