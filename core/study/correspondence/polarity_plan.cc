#include "core/study/correspondence/polarity_plan.h"

#include <algorithm>
#include <cmath>
#include <iterator>
#include <span>
#include <tuple>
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

FeatureScales ScalesOf(const std::vector<PlannedRun>& runs) {
  std::vector<double> ppm;
  std::vector<double> da;
  std::vector<double> widths;
  for (const PlannedRun& run : runs) {
    ppm.push_back(run.stored.instrument.ms1.tolerance.ppm);
    da.push_back(run.stored.instrument.ms1.tolerance.da);
    widths.push_back(run.stored.instrument.fwhm_seconds);
  }
  return {{Median(std::move(ppm)), Median(std::move(da))},
          Median(std::move(widths))};
}

absl::StatusOr<size_t> ChooseReference(
    const PolarityPlan& plan, FeatureSimilarity similarity,
    const std::vector<AlignedFeatures>& features, Context& context) {
  // They are spread over the study, and each pair of them is aligned: 21 times.
  constexpr size_t kMaxCandidates = 7;
  std::vector<size_t> eligible;
  const bool no_sample =
      std::ranges::all_of(plan.runs, &PlannedRun::in_solvent);
  for (size_t r = 0; r < plan.runs.size(); ++r) {
    if (no_sample || !plan.runs[r].in_solvent) eligible.push_back(r);
  }
  const size_t count = std::min(eligible.size(), kMaxCandidates);
  const auto candidate = [&](size_t i) {
    return eligible[(2 * i + 1) * eligible.size() / (2 * count)];
  };
  std::vector<RunAlignment> pairs(count * count);
  UNMIX_RETURN_IF_ERROR(context.ParallelFor(pairs.size(), [&](size_t i) {
    if (i / count < i % count)
      pairs[i] = AlignRun(features[candidate(i / count)].features,
                          features[candidate(i % count)].features, plan.scales,
                          similarity);
  }));
  std::vector<int> landmarks(count);
  std::vector<double> drifts(count);
  for (size_t i = 0; i < pairs.size(); ++i) {
    const TimeWarp& warp = pairs[i].warp;
    for (const size_t side : {i / count, i % count}) {
      landmarks[side] += pairs[i].landmarks;
      for (size_t knot = 0; knot < warp.run_knots.size(); ++knot)
        drifts[side] +=
            std::abs(warp.run_knots[knot] - warp.reference_knots[knot]) /
            static_cast<double>(warp.run_knots.size());
    }
  }
  // Of the most landmarks. Among runs that have so many, the one is taken whose
  // times lie amid the others'.
  constexpr double kMinLandmarkShare = 0.85;
  const int most = std::ranges::max(landmarks);
  const auto rank = [&](size_t i) {
    return std::tuple(landmarks[i] < kMinLandmarkShare * most, drifts[i],
                      -landmarks[i]);
  };
  size_t best = 0;
  for (size_t i = 1; i < count; ++i) best = rank(i) < rank(best) ? i : best;
  return candidate(best);
}

// By the number of their features, and then by their sum.
void SortByContent(std::vector<PlannedRun>& runs,
                   std::vector<AlignedFeatures>& features) {
  std::vector<std::tuple<size_t, double, bool, size_t>> keys;
  for (size_t r = 0; r < runs.size(); ++r) {
    double sum = 0;
    for (const Feature& feature : features[r].features)
      sum += feature.height * feature.seconds;
    keys.emplace_back(features[r].features.size(), sum, runs[r].in_solvent, r);
  }
  std::ranges::sort(keys);
  std::vector<PlannedRun> sorted_runs;
  std::vector<AlignedFeatures> sorted_features;
  for (const auto& key : keys) {
    sorted_runs.push_back(std::move(runs[std::get<3>(key)]));
    sorted_features.push_back(std::move(features[std::get<3>(key)]));
  }
  runs = std::move(sorted_runs);
  features = std::move(sorted_features);
}

void MoveToReference(const RunAlignment& alignment, AlignedFeatures& run) {
  run.scatter_seconds = alignment.scatter_seconds;
  for (Feature& feature : run.features) {
    feature.seconds = alignment.warp.ToReference(feature.seconds);
    feature.fwhm_seconds /= alignment.width_ratio;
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

absl::StatusOr<Consensus> FindCompoundsOfIons(
    std::span<const AlignedFeatures> runs, const FeatureScales& scales,
    const Context& context) {
  UNMIX_ASSIGN_OR_RETURN(const Correspondence correspondence,
                         FindCorrespondence(runs, scales, context));
  return FindConsensus(correspondence);
}

}  // namespace

const FeatureMatcher kMatcherOfIons = {SimilarityOfMasses, FindCompoundsOfIons};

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
                                          const FeatureMatcher& matcher,
                                          RunFiles files, PartWriter& writer,
                                          Context& context) {
  PolarityPlan plan;
  plan.scales = ScalesOf(runs);
  plan.runs = std::move(runs);
  std::vector<AlignedFeatures> features(plan.runs.size());
  for (size_t r = 0; r < plan.runs.size(); ++r) {
    const StoredAcquisition& stored = plan.runs[r].stored;
    UNMIX_RETURN_IF_ERROR(context.CheckCancelled());
    UNMIX_RETURN_IF_ERROR(PartReader(files(plan.runs[r].run))
                              .Read(stored.features, features[r].features));
    features[r].floor = stored.instrument.ms1.noise.floor;
  }
  SortByContent(plan.runs, features);
  plan.first = std::ranges::min_element(plan.runs, {}, &PlannedRun::run) -
               plan.runs.begin();
  UNMIX_ASSIGN_OR_RETURN(
      plan.reference,
      ChooseReference(plan, matcher.similarity, features, context));
  UNMIX_RETURN_IF_ERROR(context.ParallelFor(plan.runs.size(), [&](size_t r) {
    if (r != plan.reference)
      plan.runs[r].alignment =
          AlignRun(features[r].features, features[plan.reference].features,
                   plan.scales, matcher.similarity);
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
  plan.runs[plan.reference].alignment = {
      .warp = {},
      .landmarks = static_cast<int>(Median(landmarks)),
      .share = Median(shares),
      .scatter_seconds = Median(scatters),
      .found = true};
  for (size_t r = 0; r < plan.runs.size(); ++r)
    MoveToReference(plan.runs[r].alignment, features[r]);
  plan.instrument = InstrumentOf(plan);
  UNMIX_ASSIGN_OR_RETURN(
      Consensus consensus,
      matcher.find_compounds(features, plan.scales, context));
  plan.compounds = std::move(consensus.compounds);
  plan.rare_features = consensus.rare;
  for (size_t r = 0; r < plan.runs.size(); ++r)
    plan.runs[r].detections = writer.Add(consensus.detections[r]);
  return plan;
}

}  // namespace unmix
