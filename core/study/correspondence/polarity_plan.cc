#include "core/study/correspondence/polarity_plan.h"

#include <algorithm>
#include <cmath>
#include <iterator>
#include <span>
#include <utility>

#include "core/base/status_macros.h"
#include "core/stats/quantile.h"

namespace unmix {
namespace {

// The index in `others` of windows[i], or -1. Equal windows differ in collision
// energy, and pair up in their order.
int FindWindow(const std::vector<ScanSeries>& windows, size_t i,
               const std::vector<ScanSeries>& others) {
  // Of the window's width. Converters round the bounds, and those of all-ion
  // scans can come from the data.
  constexpr double kReachShare = 0.02;
  const auto is_same = [&](const ScanSeries& other) {
    const double reach = kReachShare * windows[i].range.width();
    return std::abs(other.range.low_mz - windows[i].range.low_mz) <= reach &&
           std::abs(other.range.high_mz - windows[i].range.high_mz) <= reach;
  };
  auto earlier = std::ranges::count_if(std::span(windows).first(i), is_same);
  for (int j = 0; j < std::ssize(others); ++j) {
    if ((others[j].range == windows[i].range || is_same(others[j])) &&
        earlier-- <= 0)
      return j;
  }
  return -1;
}

FeatureSimilarity SimilarityOf(const std::vector<PlannedRun>& runs,
                               bool by_shape) {
  std::vector<double> ppm;
  std::vector<double> da;
  std::vector<double> widths;
  for (const PlannedRun& run : runs) {
    ppm.push_back(run.stored.instrument.ms1.tolerance.ppm);
    da.push_back(run.stored.instrument.ms1.tolerance.da);
    widths.push_back(run.stored.instrument.fwhm_seconds);
  }
  return {by_shape,
          {Median(std::move(ppm)), Median(std::move(da))},
          Median(std::move(widths))};
}

absl::StatusOr<size_t> ChooseReference(
    const PolarityPlan& plan, const std::vector<AlignedFeatures>& features,
    Context& context) {
  // They are spread over the study, and each pair of them is aligned: 21 times.
  constexpr size_t kMaxCandidates = 7;
  std::vector<size_t> eligible;
  const bool all_blank = std::ranges::all_of(plan.runs, &PlannedRun::blank);
  for (size_t r = 0; r < plan.runs.size(); ++r) {
    if (all_blank || !plan.runs[r].blank) eligible.push_back(r);
  }
  const size_t count = std::min(eligible.size(), kMaxCandidates);
  const auto candidate = [&](size_t i) {
    return eligible[(2 * i + 1) * eligible.size() / (2 * count)];
  };
  std::vector<int> landmarks(count * count);
  UNMIX_RETURN_IF_ERROR(context.ParallelFor(count * count, [&](size_t i) {
    if (i / count < i % count)
      landmarks[i] =
          AlignRun(features[candidate(i / count)].features,
                   features[candidate(i % count)].features, plan.similarity)
              .landmarks;
  }));
  std::vector<int> totals(count);
  for (size_t i = 0; i < landmarks.size(); ++i) {
    totals[i / count] += landmarks[i];
    totals[i % count] += landmarks[i];
  }
  return candidate(std::ranges::max_element(totals) - totals.begin());
}

// A clean blank has no landmarks, and most likely drifted as the nearest run
// did that has some.
void FollowNeighbour(size_t blank, std::vector<PlannedRun>& runs) {
  const RunAlignment& nearest =
      std::ranges::min_element(runs, {}, [&](const PlannedRun& run) {
        return std::pair(!run.alignment.found,
                         std::abs(run.run - runs[blank].run));
      })->alignment;
  RunAlignment& own = runs[blank].alignment;
  own.warp = nearest.warp;
  own.offset_ppm = nearest.offset_ppm;
}

void MoveToReference(const RunAlignment& alignment, AlignedFeatures& run) {
  run.scatter_seconds = alignment.scatter_seconds;
  for (Feature& feature : run.features) {
    feature.seconds = alignment.warp.ToReference(feature.seconds);
    feature.mz = alignment.ToReferenceMz(feature.mz);
    for (Centroid& ion : feature.ions)
      ion.mz = static_cast<float>(alignment.ToReferenceMz(ion.mz));
  }
}

PickedAcquisition InstrumentOf(const PolarityPlan& plan) {
  PickedAcquisition instrument = plan.runs[plan.reference].stored.instrument;
  for (const PlannedRun& run : plan.runs) {
    const PickedAcquisition& own = run.stored.instrument;
    for (size_t i = 0; i < own.ms2.size(); ++i) {
      if (FindWindow(own.ms2, i, instrument.ms2) >= 0) continue;
      instrument.ms2.push_back(own.ms2[i]);
      instrument.ms2_noise.push_back(own.ms2_noise[i]);
    }
  }
  return instrument;
}

}  // namespace

std::vector<SegmentPlan> PolarityPlan::Segments() const {
  std::vector<ElutionPeak> peaks;
  peaks.reserve(compounds.size());
  for (const StudyCompound& compound : compounds)
    peaks.push_back(compound.main_peak());
  return PlanSegments(peaks, instrument.fwhm_seconds);
}

std::vector<int> PolarityPlan::BlocksIn(const PlannedRun& run) const {
  std::vector<int> blocks = {0};
  for (size_t i = 0; i < instrument.ms2.size(); ++i) {
    const int found = FindWindow(instrument.ms2, i, run.stored.instrument.ms2);
    blocks.push_back(found < 0 ? -1 : found + 1);
  }
  return blocks;
}

absl::StatusOr<PolarityPlan> PlanPolarity(std::vector<PlannedRun> runs,
                                          bool by_shape, RunFiles files,
                                          PartWriter& writer,
                                          Context& context) {
  PolarityPlan plan;
  plan.similarity = SimilarityOf(runs, by_shape);
  plan.runs = std::move(runs);
  std::vector<AlignedFeatures> features(plan.runs.size());
  for (size_t r = 0; r < plan.runs.size(); ++r) {
    const StoredAcquisition& stored = plan.runs[r].stored;
    UNMIX_RETURN_IF_ERROR(context.CheckCancelled());
    UNMIX_RETURN_IF_ERROR(PartReader(files(plan.runs[r].run))
                              .Read(stored.features, features[r].features));
    features[r].floor = stored.instrument.ms1.noise.floor;
  }
  UNMIX_ASSIGN_OR_RETURN(plan.reference,
                         ChooseReference(plan, features, context));
  UNMIX_RETURN_IF_ERROR(context.ParallelFor(plan.runs.size(), [&](size_t r) {
    if (r != plan.reference)
      plan.runs[r].alignment =
          AlignRun(features[r].features, features[plan.reference].features,
                   plan.similarity);
  }));
  // The reference shares with the others what they share with it.
  std::vector<double> landmarks;
  std::vector<double> shares;
  std::vector<double> scatters;
  for (const PlannedRun& run : plan.runs) {
    if (!run.alignment.found) continue;
    landmarks.push_back(run.alignment.landmarks);
    shares.push_back(run.alignment.share);
    scatters.push_back(run.alignment.scatter_seconds);
  }
  plan.runs[plan.reference].alignment = {{},
                                         0,
                                         static_cast<int>(Median(landmarks)),
                                         Median(shares),
                                         Median(scatters),
                                         true};
  for (size_t r = 0; r < plan.runs.size(); ++r) {
    if (plan.runs[r].blank && !plan.runs[r].alignment.found)
      FollowNeighbour(r, plan.runs);
    MoveToReference(plan.runs[r].alignment, features[r]);
  }
  plan.instrument = InstrumentOf(plan);
  UNMIX_ASSIGN_OR_RETURN(
      const Correspondence correspondence,
      FindCorrespondence(features, plan.similarity, context));
  Consensus consensus = FindConsensus(correspondence, by_shape);
  plan.compounds = std::move(consensus.compounds);
  plan.rare_features = correspondence.rare;
  for (size_t r = 0; r < plan.runs.size(); ++r)
    plan.runs[r].detections = writer.Add(consensus.detections[r]);
  return plan;
}

}  // namespace unmix
