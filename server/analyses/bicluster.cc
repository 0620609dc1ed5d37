#include "core/analysis/bicluster/bicluster.h"

#include <utility>

#include "core/analysis/bicluster/bicluster_exports.h"
#include "core/io/lists/true_biclusters.h"
#include "server/analyses/factor_results.h"
#include "server/analyses/matrix_input.h"
#include "server/analyses/options/plain_options.h"
#include "server/analyses/registry.h"

namespace unmix::server {
namespace {

static_assert(Correspond(BiclusterMethod::kPca, v1::BiclusterMethod_MAX));
static_assert(Correspond(BiclustersBy::kCrossValidation, v1::BiclustersBy_MAX));
static_assert(Correspond(Threshold::kMaxEntropy, v1::Threshold_MAX));

absl::StatusOr<BiclusterOptions> BiclusterOptionsOf(const v1::Job& job) {
  const v1::BiclusterOptions& given = job.bicluster().options();
  BiclusterOptions options;
  options.seed = job.seed();
  UNMIX_READ_OPTION(rank);
  UNMIX_READ_OPTION(max_rank);
  UNMIX_READ_CHOICE(rank_by, BiclustersBy, BiclustersBy);
  UNMIX_READ_CHOICE(method, BiclusterMethod, BiclusterMethod);
  UNMIX_READ_CHOICE(threshold, Threshold, Threshold);
  UNMIX_RETURN_IF_ERROR(Validate(options));
  return options;
}

void Convert(const BiclusterOptions& options, v1::BiclusterOptions& out) {
  UNMIX_WRITE_OPTION(rank);
  UNMIX_WRITE_OPTION(max_rank);
  UNMIX_WRITE_CHOICE(rank_by);
  UNMIX_WRITE_CHOICE(method);
  UNMIX_WRITE_CHOICE(threshold);
}

void Convert(const BiclusterResult& result, v1::BiclusterSummary& out) {
  Convert(result.options, *out.mutable_options());
  out.set_rows(static_cast<int>(result.factors.amounts.rows()));
  out.set_columns(static_cast<int>(result.factors.spectra.columns()));
  out.set_rank(static_cast<int>(result.biclusters.size()));
  out.set_relative_error(result.relative_error);
  out.set_solve_seconds(result.solve_seconds);
  ConvertRankCurve(result.rank_curve, *out.mutable_rank_curve());
  ConvertRankCurve(result.stability_curve, *out.mutable_stability_curve());
  out.set_background(result.background);
  for (const auto& [samples, features, stability] : result.biclusters) {
    v1::BiclusterSummary::Extent& extent = *out.add_biclusters();
    extent.set_samples(static_cast<int>(samples.members.size()));
    extent.set_features(static_cast<int>(features.members.size()));
    extent.set_sample_threshold(samples.threshold);
    extent.set_feature_threshold(features.threshold);
    if (stability) extent.set_stability(*stability);
  }
  if (result.recovery) out.set_recovery(*result.recovery);
  if (result.relevance) out.set_relevance(*result.relevance);
}

void AddMemberEvents(const BiclusterResult& result, Workspace& workspace) {
  for (size_t k = 0; k < result.biclusters.size(); ++k) {
    const std::vector<ScoredMember> members = MembersOf(result, k);
    workspace.AddBatches(members.size(), [&](size_t i, v1::JobEvent& event) {
      v1::Member& out = *event.mutable_members()->add_members();
      out.set_bicluster(static_cast<int>(k) + 1);
      out.set_kind(members[i].is_sample ? v1::Member::SAMPLE
                                        : v1::Member::FEATURE);
      out.set_name(*members[i].name);
      out.set_score(members[i].score);
      return out.ByteSizeLong();
    });
  }
}

absl::StatusOr<std::vector<NeededFile>> CheckBicluster(const v1::Job& job) {
  UNMIX_RETURN_IF_ERROR(BiclusterOptionsOf(job).status());
  UNMIX_ASSIGN_OR_RETURN(std::vector<NeededFile> needed,
                         MatrixInput::Of(job.bicluster()).Check());
  SheetInputOf(job.bicluster()).AddTo(needed);
  if (!job.bicluster().truth_file().empty())
    needed.push_back({job.bicluster().truth_file(), std::nullopt});
  return needed;
}

absl::Status RunBicluster(const v1::Job& job, Workspace& workspace) {
  const v1::Bicluster& request = job.bicluster();
  UNMIX_ASSIGN_OR_RETURN(
      SampleMatrix input,
      MatrixInput::Of(request).ReadSamples(
          SheetInputOf(request), request.options().keep_blanks_and_qcs(),
          workspace));
  NamedTable& matrix = input.matrix;
  std::vector<BiclusterMembers> truth;
  if (!request.truth_file().empty()) {
    const SheetRequest samples = {matrix.table.row_names,
                                  request.options().class_column(),
                                  /*is_for_study=*/false};
    UNMIX_ASSIGN_OR_RETURN(
        truth,
        workspace.ReadList(request.truth_file(), ReadTrueBiclusters, samples));
  }
  UNMIX_ASSIGN_OR_RETURN(const BiclusterOptions options,
                         BiclusterOptionsOf(job));
  const absl::StatusOr<BiclusterResult> result = Bicluster(
      std::move(matrix.table), input.qcs, truth, options, workspace.context());
  if (!result.ok()) return AtPlace(matrix.name, result.status());

  workspace.AddWarnings(result->warnings);
  *workspace.summary().mutable_bicluster()->mutable_options() =
      request.options();
  Convert(*result, *workspace.summary().mutable_bicluster());
  AddFactorEvents(result->factors, workspace);
  AddMemberEvents(*result, workspace);
  workspace.pictures().heat_map = result->heat_map;
  return ExportBiclusters(*result, workspace);
}

double BiclusterBytes(const v1::Job& job, const Extent& main, int threads) {
  return BytesToBicluster(BiclusterOptionsOf(job).value_or(BiclusterOptions()),
                          main, threads);
}

}  // namespace

const Adapter kBiclusterAdapter = {
    .check = CheckBicluster,
    .working_bytes = BiclusterBytes,
    .run = RunBicluster,
    .matrix =
        [](const v1::Job& job) { return MatrixInput::Of(job.bicluster()); },
};

}  // namespace unmix::server
