#include "core/analysis/classify/classify.h"

#include <utility>

#include "core/analysis/classify/classify_exports.h"
#include "server/analyses/factor_results.h"
#include "server/analyses/matrix_input.h"
#include "server/analyses/options/plain_options.h"
#include "server/analyses/registry.h"

namespace unmix::server {
namespace {

static_assert(Correspond(ClusterOn::kAmounts, v1::ClusterOn_MAX));
static_assert(Correspond(ClustersBy::kSilhouette, v1::ClustersBy_MAX));

#define UNMIX_CLASSIFY_OPTIONS(X) \
  X(rank);                        \
  X(variance_share);              \
  X(restarts);                    \
  X(plain_fit);                   \
  X(clusters);                    \
  X(max_clusters);                \
  X(kmeans_starts)

absl::StatusOr<ClassifyOptions> ClassifyOptionsOf(const v1::Job& job) {
  const v1::ClassifyOptions& given = job.classify().options();
  ClassifyOptions options;
  options.seed = job.seed();
  UNMIX_CLASSIFY_OPTIONS(UNMIX_READ_OPTION);
  UNMIX_READ_CHOICE(cluster_on, ClusterOn, ClusterOn);
  UNMIX_READ_CHOICE(clusters_by, ClustersBy, ClustersBy);
  UNMIX_RETURN_IF_ERROR(Validate(options));
  return options;
}

void Convert(const ClassifyOptions& options, v1::ClassifyOptions& out) {
  UNMIX_CLASSIFY_OPTIONS(UNMIX_WRITE_OPTION);
  UNMIX_WRITE_CHOICE(cluster_on);
  UNMIX_WRITE_CHOICE(clusters_by);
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
  out.set_distance(!result.by_correlation ? v1::DISTANCE_EUCLIDEAN
                   : result.options.cluster_on == ClusterOn::kAmounts
                       ? v1::DISTANCE_CORRELATION
                       : v1::DISTANCE_SPECTRAL_CORRELATION);
  out.set_mean_silhouette(result.mean_silhouette);
  out.set_stability(result.stability);
  for (const ClusterCount& count : result.cluster_curve) {
    v1::ClassifySummary::SilhouettePoint& point = *out.add_silhouette_curve();
    point.set_clusters(count.clusters);
    point.set_mean_silhouette(count.mean_silhouette);
    point.set_stability(count.stability);
  }
  ConvertComponents(result.patterns, *out.mutable_components());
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
  SheetInputOf(job.classify()).AddTo(needed);
  return needed;
}

absl::Status RunClassify(const v1::Job& job, Workspace& workspace) {
  const v1::Classify& request = job.classify();
  UNMIX_ASSIGN_OR_RETURN(
      SampleMatrix input,
      MatrixInput::Of(request).ReadSamples(
          SheetInputOf(request), request.options().keep_blanks_and_qcs(),
          workspace));
  UNMIX_ASSIGN_OR_RETURN(const ClassifyOptions options, ClassifyOptionsOf(job));
  UNMIX_ASSIGN_OR_RETURN(
      const ClassifyResult result,
      Classify(std::move(input.matrix), std::move(input.labels), input.qcs,
               options, workspace.context()));

  workspace.AddWarnings(result.warnings);
  *workspace.summary().mutable_classify()->mutable_options() =
      request.options();
  Convert(result, *workspace.summary().mutable_classify());
  AddFactorEvents(result.patterns, workspace);
  AddSampleEvents(result, workspace);
  if (!result.groups.empty()) {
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
