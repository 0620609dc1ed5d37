#include "core/study/segment_model.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "absl/container/flat_hash_map.h"
#include "core/base/status_macros.h"
#include "core/deconvolution/priors.h"
#include "core/study/run_blocks.h"

namespace unmix {
namespace {

void FitShapeTo(const UnmixedCompound& compound, SharedShape& shape) {
  // The points are of a smooth profile, so the shape is to copy them: to within
  // a share of their level and one of the top, and with steps to spare.
  constexpr double kRelativeSigma = 0.01;
  constexpr double kLeastSigma = 0.0005;
  constexpr int kSteps = 20;
  std::vector<ProfileSample> samples;
  for (const auto& [seconds, level] : compound.profile) {
    const double sigma = kRelativeSigma * level + kLeastSigma;
    samples.push_back(
        {seconds - compound.apex_seconds, level, 1 / (sigma * sigma)});
  }
  shape.profile = ElutionProfile(0, shape.fwhm_seconds);
  shape.profile.Fit(samples, kSteps);
  shape.profile.Scale(1 / shape.profile(0));
}

ChannelSource SourceOf(const StudyCompound& compound, const SharedShape& shape,
                       const SegmentPlan& segment,
                       const PickedAcquisition& instrument) {
  // Of the top. Even a faint peak is followed down to this, so that its
  // channels hold the empty scans beside it.
  constexpr double kMaxFootLevel = 0.02;
  // The feet need not be exact, since one more step is added.
  constexpr int kStepsPerWidth = 4;
  IonGroup group = compound.AsGroup(instrument.polarity);
  const double least =
      std::min(kMaxFootLevel,
               instrument.ms1.noise.floor / group.strongest_peak().height);
  const auto foot = [&](double apex, double step) {
    double seconds = 0;
    while (shape.profile(seconds) > least) seconds += step;
    return std::clamp(apex + seconds + step, segment.from_seconds,
                      segment.to_seconds);
  };
  return {std::move(group),
          foot(compound.earliest_seconds, -shape.fwhm_seconds / kStepsPerWidth),
          foot(compound.latest_seconds, shape.fwhm_seconds / kStepsPerWidth)};
}

// Whether the run has scans across the top of a peak.
bool HasRecorded(const StoredAcquisition& stored, const ScanSeries& ms1,
                 double mz, double seconds, double fwhm_seconds) {
  // An apex so far beyond the run's end still leaves over 80% of its height in
  // it.
  constexpr double kBeyondWidths = 0.25;
  const auto [first, end] =
      ms1.ScansBetween(seconds - fwhm_seconds, seconds + fwhm_seconds);
  return first < end && mz >= stored.low_mz && mz <= stored.high_mz &&
         seconds >= stored.first_seconds - kBeyondWidths * fwhm_seconds &&
         seconds <= stored.last_seconds + kBeyondWidths * fwhm_seconds;
}

}  // namespace

SegmentModel::SegmentModel(const PolarityPlan& plan, const SegmentPlan& segment,
                           const StudyFiles& files)
    : plan_(plan),
      segment_(segment),
      files_(files),
      from_seconds_(segment.from_seconds),
      to_seconds_(segment.to_seconds) {
  shared_.fwhm_seconds = plan.instrument.fwhm_seconds;
  for (size_t member = 0; member < segment.members.size(); ++member) {
    const ElutionPeak& peak = CompoundOf(member).main_peak();
    from_seconds_ =
        std::min(from_seconds_,
                 CompoundOf(member).earliest_seconds - shared_.fwhm_seconds);
    to_seconds_ = std::max(
        to_seconds_, CompoundOf(member).latest_seconds + shared_.fwhm_seconds);
    member_of_.push_back(member);
    shared_.shapes.push_back(
        {ElutionProfile(0, peak.fwhm_seconds), peak.fwhm_seconds});
    own_spectra_.emplace_back(CompoundOf(member).species.size());
  }
}

absl::StatusOr<SegmentModel> SegmentModel::Start(const PolarityPlan& plan,
                                                 const SegmentPlan& segment,
                                                 const StudyFiles& files,
                                                 const Context& context) {
  SegmentModel model(plan, segment, files);
  UNMIX_ASSIGN_OR_RETURN(std::vector<std::vector<Proposal>> proposals,
                         model.GatherProposals(context));
  std::vector<ChannelSource> sources;
  for (int k = 0; k < model.components(); ++k) {
    const ChannelSource& source = sources.emplace_back(
        SourceOf(model.CompoundOf(k), model.shared_.shapes[k], segment,
                 plan.instrument));
    if (plan.similarity.by_shape) continue;
    for (const IonSpecies& species : source.group.species) {
      for (const ElutionPeak& peak : species.isotopes)
        proposals[0].push_back({peak.mz, k, peak.height});
    }
  }
  for (size_t block = 0; block < proposals.size(); ++block) {
    UNMIX_RETURN_IF_ERROR(context.CheckCancelled());
    SharedChannels planned =
        PlanChannels(std::move(proposals[block]), sources, plan.instrument,
                     block, plan.similarity.by_shape);
    model.ranges_.push_back(std::move(planned.ranges));
    model.shared_.channels.push_back(std::move(planned.channels));
  }
  return model;
}

absl::StatusOr<SegmentModel::RunCompounds> SegmentModel::LoadRunCompounds(
    const PlannedRun& run, PartReader& reader) const {
  std::vector<Detection> detections;
  UNMIX_RETURN_IF_ERROR(
      PartReader(files_.plan).Read(run.detections, detections));
  absl::flat_hash_map<size_t, size_t> members;
  for (size_t member = 0; member < segment_.members.size(); ++member)
    members[segment_.members[member]] = member;
  RunCompounds found;
  for (const Detection& detection : detections) {
    if (const auto member = members.find(detection.compound);
        member != members.end())
      found.detected.push_back({member->second, detection});
  }
  const TimeWarp& warp = run.alignment.warp;
  UNMIX_ASSIGN_OR_RETURN(
      std::vector<UnmixedCompound> compounds,
      LoadCompounds(run.stored, warp.FromReference(from_seconds_),
                    warp.FromReference(to_seconds_), reader));
  for (UnmixedCompound& compound : compounds) {
    const bool in_study = std::ranges::binary_search(
        detections, static_cast<int>(compound.group), {}, &Detection::own);
    (in_study ? found.compounds : found.interferences)
        .push_back(std::move(compound));
  }
  std::ranges::sort(found.compounds, {}, &UnmixedCompound::group);
  return found;
}

absl::StatusOr<std::vector<std::vector<Proposal>>>
SegmentModel::GatherProposals(const Context& context) {
  std::vector<std::vector<Proposal>> proposals(1 + plan_.instrument.ms2.size());
  std::vector<double> total_amounts(components());
  std::vector<double> highest_amounts(components());
  for (const PlannedRun& run : plan_.runs) {
    UNMIX_RETURN_IF_ERROR(context.CheckCancelled());
    PartReader reader(files_.runs(run.run));
    UNMIX_ASSIGN_OR_RETURN(const RunCompounds found,
                           LoadRunCompounds(run, reader));
    const std::vector<int> own_blocks = plan_.BlocksIn(run);
    std::vector<int> proposed(components(), -1);
    for (const auto& [member, detection] : found.detected) {
      const auto compound = std::ranges::lower_bound(
          found.compounds, static_cast<size_t>(detection.own), {},
          &UnmixedCompound::group);
      if (compound == found.compounds.end() ||
          std::cmp_not_equal(compound->group, detection.own))
        continue;
      const UnmixedIon& ion = compound->ions[detection.ion];
      UnmixedIon& best = own_spectra_[member][detection.species];
      if (std::pair(!ion.fragments.empty(), ion.height) >
          std::pair(!best.fragments.empty(), best.height)) {
        best = ion;
        for (Peak& peak : best.fragments)
          peak = {run.alignment.ToReferenceMz(peak.mz),
                  peak.intensity / detection.amount};
      }
      if (!detection.leading ||
          std::exchange(proposed[member], detection.own) == detection.own)
        continue;
      if (detection.species == 0) total_amounts[member] += detection.amount;
      if (detection.species == 0 &&
          detection.amount > highest_amounts[member]) {
        highest_amounts[member] = detection.amount;
        FitShapeTo(*compound, shared_.shapes[member]);
      }
      for (size_t block = 0; block < proposals.size(); ++block) {
        if (own_blocks[block] < 0) continue;
        for (const Peak& peak : compound->shares[own_blocks[block]])
          proposals[block].push_back({run.alignment.ToReferenceMz(peak.mz),
                                      static_cast<int>(member),
                                      peak.intensity});
      }
    }
  }
  for (std::vector<Proposal>& of_block : proposals) {
    for (Proposal& proposal : of_block)
      proposal.height /= std::max(total_amounts[proposal.component], 1.0);
  }
  return proposals;
}

std::vector<ExpectedPeak> SegmentModel::ExpectedPeaksIn(
    const PlannedRun& run, const ScanSeries& ms1,
    const std::vector<MemberDetection>& detected) const {
  // The standard deviation of an apex, as divisors of its width. In gap filling
  // it is the run's scatter around the warp, but never so small that the apex
  // cannot move, nor so large that three of them reach beyond one width.
  constexpr int kTightestDivisor = 12;
  constexpr int kLoosestDivisor = 3;
  // A detected peak has its own time, and needs room only for its error.
  constexpr int kDetectedDivisor = 8;
  const TimeWarp& warp = run.alignment.warp;
  std::vector<ExpectedPeak> expected_peaks;
  for (size_t member = 0; member < segment_.members.size(); ++member) {
    const ElutionPeak& peak = CompoundOf(member).main_peak();
    const double seconds = warp.FromReference(peak.apex_seconds);
    const bool is_own = segment_.first + member < segment_.end;
    // A neighbour outside the segment still reaches into it.
    const bool recorded = !is_own || HasRecorded(run.stored, ms1, peak.mz,
                                                 seconds, peak.fwhm_seconds);
    expected_peaks.push_back(
        {seconds, recorded ? std::clamp(run.alignment.scatter_seconds,
                                        peak.fwhm_seconds / kTightestDivisor,
                                        peak.fwhm_seconds / kLoosestDivisor)
                           : 0});
  }
  for (const auto& [member, detection] : detected) {
    if (detection.species == 0 || expected_peaks[member].amount == 0)
      expected_peaks[member] = {
          warp.FromReference(detection.seconds),
          shared_.shapes[member].fwhm_seconds / kDetectedDivisor,
          detection.amount};
  }
  for (size_t k = expected_peaks.size(); k < member_of_.size(); ++k)
    expected_peaks.push_back(ExpectedPeak(expected_peaks[member_of_[k]]));
  return expected_peaks;
}

absl::Status SegmentModel::ForEachRun(
    const Context& context,
    absl::FunctionRef<void(const FittedRun&)> visit) const {
  for (size_t r = 0; r < plan_.runs.size(); ++r) {
    const PlannedRun& run = plan_.runs[r];
    const TimeWarp& warp = run.alignment.warp;
    PartReader reader(files_.runs(run.run));
    UNMIX_ASSIGN_OR_RETURN(const RunCompounds found,
                           LoadRunCompounds(run, reader));
    UNMIX_ASSIGN_OR_RETURN(
        const LoadedScans scans,
        LoadScans(run.stored, warp.FromReference(segment_.from_seconds),
                  warp.FromReference(segment_.to_seconds), reader));
    const std::vector<Block> blocks =
        ExtractBlocks(plan_, run, scans.picked, ranges_, found.interferences);
    const std::vector<ExpectedPeak> expected_peaks =
        ExpectedPeaksIn(run, scans.picked.ms1.scans, found.detected);
    RunFit fit(shared_, blocks, expected_peaks);
    UNMIX_RETURN_IF_ERROR(fit.Solve(context));
    visit({r, scans.picked, expected_peaks, fit});
  }
  return absl::OkStatus();
}

absl::Status SegmentModel::Refine(
    const Context& context, absl::FunctionRef<void(const FittedRun&)> visit) {
  PooledHeights pooled(shared_);
  UNMIX_RETURN_IF_ERROR(ForEachRun(context, [&](const FittedRun& run) {
    pooled.Add(run.fit);
    visit(run);
  }));
  UNMIX_ASSIGN_OR_RETURN(loadings_, pooled.Solve(context));
  return absl::OkStatus();
}

std::vector<std::vector<SegmentModel::Cell>> SegmentModel::CellsOfComponents()
    const {
  std::vector<std::vector<Cell>> cells(components());
  for (size_t block = 0; block < shared_.channels.size(); ++block) {
    for (size_t j = 0; j < shared_.channels[block].size(); ++j) {
      const std::vector<Candidate>& candidates =
          shared_.channels[block][j].candidates;
      for (size_t i = 0; i < candidates.size(); ++i)
        cells[candidates[i].component].push_back({block, j, i});
    }
  }
  return cells;
}

void SegmentModel::AddCoeluting(int host, const std::vector<Cell>& cells,
                                const std::vector<double>& taken) {
  for (size_t i = 0; i < cells.size(); ++i) {
    const auto [block, j, candidate] = cells[i];
    SharedChannel& channel = shared_.channels[block][j];
    // Neither is known to have a part in the MS1 peak any more.
    if (std::isinf(channel.candidates[candidate].chance))
      channel.candidates[candidate].chance = kIsomerMs1Chance;
    channel.candidates.emplace_back(Candidate(channel.candidates[candidate]))
        .component = components();
    channel.heights.push_back(taken[i] * channel.heights[candidate]);
    channel.heights[candidate] *= 1 - taken[i];
    ranges_[block][j].mz.push_back(MzIn(cells[i]));
  }
  member_of_.push_back(host);
  shared_.shapes.push_back(SharedShape(shared_.shapes[host]));
}

}  // namespace unmix
