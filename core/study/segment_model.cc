#include "core/study/segment_model.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/base/status_macros.h"
#include "core/deconvolution/priors.h"
#include "core/study/coelution_search.h"

namespace unmix {
namespace {

ChannelSource SourceOf(const StudyCompound& compound,
                       const ElutionProfile& shape, const SegmentPlan& segment,
                       const PickedAcquisition& instrument) {
  // Of the top. Even a faint peak is followed down to this, so that its
  // channels hold the empty scans beside it.
  constexpr double kMaxFootLevel = 0.02;
  // The feet need not be exact, since one more width is added: runs differ in
  // width, and a background shows only beside the peak.
  constexpr int kStepsPerWidth = 4;
  const double width = shape.nominal_width_seconds();
  IonGroup group = compound.AsGroup(instrument.polarity);
  const double least =
      std::min(kMaxFootLevel,
               instrument.ms1.noise.floor / group.strongest_peak().height);
  const auto foot = [&](double apex, double step) {
    double seconds = 0;
    while (shape(seconds) > least) seconds += step;
    return std::clamp(apex + seconds + kStepsPerWidth * step,
                      segment.from_seconds, segment.to_seconds);
  };
  return {std::move(group),
          foot(compound.earliest_seconds, -width / kStepsPerWidth),
          foot(compound.latest_seconds, width / kStepsPerWidth)};
}

}  // namespace

SegmentModel::SegmentModel(
    const PolarityPlan& plan, const SegmentPlan& segment,
    const StudyFiles& files,
    absl::FunctionRef<bool(const ElutionPeak&, const ElutionPeak&)> may_merge)
    : plan_(plan),
      segment_(segment),
      files_(files),
      from_seconds_(segment.from_seconds),
      to_seconds_(segment.to_seconds),
      usual_(plan, segment, may_merge) {
  const double width = plan.instrument.fwhm_seconds;
  for (size_t member = 0; member < segment.members.size(); ++member) {
    from_seconds_ =
        std::min(from_seconds_, CompoundOf(member).earliest_seconds - width);
    to_seconds_ =
        std::max(to_seconds_, CompoundOf(member).latest_seconds + width);
    member_of_.push_back(member);
    own_spectra_.emplace_back(CompoundOf(member).species.size());
  }
}

absl::Status SegmentModel::Start(const Context& context) {
  UNMIX_ASSIGN_OR_RETURN(std::vector<std::vector<Proposal>> proposals,
                         GatherProposals(context));
  std::vector<ChannelSource> sources;
  sources.reserve(components());
  for (int k = 0; k < components(); ++k)
    sources.push_back(
        SourceOf(CompoundOf(k), usual_.ShapeOf(k), segment_, plan_.instrument));
  for (size_t block = 0; block < proposals.size(); ++block) {
    UNMIX_RETURN_IF_ERROR(context.CheckCancelled());
    SharedChannels planned =
        PlanBlock(block, std::move(proposals[block]), sources);
    ranges_.push_back(std::move(planned.ranges));
    shared_.push_back(std::move(planned.candidates));
  }
  return absl::OkStatus();
}

absl::Status SegmentModel::Factorize(size_t first_block,
                                     const Context& context) {
  // Few, since each pass reads every run again, and the start is already what
  // the runs found by themselves. The search watches one more pass, when the
  // spectra have settled.
  constexpr int kPassesBeforeSearch = 2;
  constexpr int kPassesAfterSplit = 2;
  for (int pass = 0; pass < kPassesBeforeSearch; ++pass)
    UNMIX_RETURN_IF_ERROR(Refine(context));
  CoelutionSearch search(*this, first_block);
  UNMIX_RETURN_IF_ERROR(
      Refine(context, [&](const FittedRun& run) { search.Add(run); }));
  if (!search.Split()) return absl::OkStatus();
  for (int pass = 0; pass < kPassesAfterSplit; ++pass)
    UNMIX_RETURN_IF_ERROR(Refine(context));
  return absl::OkStatus();
}

std::optional<size_t> SegmentModel::OwnCompoundOf(int component) const {
  const size_t compound = segment_.first + member_of_[component];
  return compound < segment_.end ? std::optional(compound) : std::nullopt;
}

absl::StatusOr<std::vector<std::vector<Proposal>>>
SegmentModel::GatherProposals(const Context& context) {
  std::vector<std::vector<Proposal>> proposals(1 + plan_.instrument.ms2.size());
  std::vector<double> total_amounts(components());
  for (const PlannedRun& run : plan_.runs) {
    UNMIX_RETURN_IF_ERROR(context.CheckCancelled());
    PartReader reader(files_.runs(run.run));
    UNMIX_ASSIGN_OR_RETURN(
        const RunMembers members,
        RunMembers::Load(run, segment_, files_, from_seconds_, to_seconds_,
                         reader));
    usual_.Add(run, members);
    const std::vector<int> own_blocks = plan_.BlocksIn(run);
    std::vector<int> proposed(components(), -1);
    for (const auto& [member, detection, index] : members.found) {
      const StoredCompound* compound = &members.compounds[index];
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

absl::Status SegmentModel::ForEachRun(
    const Context& context,
    absl::FunctionRef<void(const FittedRun&)> visit) const {
  // For overlapping components and the weights to settle. It is a compromise
  // with time, since every pass over the study fits every run anew.
  constexpr int kPasses = 2;
  for (size_t r = 0; r < plan_.runs.size(); ++r) {
    const PlannedRun& run = plan_.runs[r];
    const TimeWarp& warp = run.alignment.warp;
    PartReader reader(files_.runs(run.run));
    UNMIX_ASSIGN_OR_RETURN(
        const RunMembers members,
        RunMembers::Load(run, segment_, files_, from_seconds_, to_seconds_,
                         reader));
    UNMIX_ASSIGN_OR_RETURN(
        const LoadedScans scans,
        LoadScans(run.stored, warp.FromReference(segment_.from_seconds),
                  warp.FromReference(segment_.to_seconds), reader));
    const std::vector<Block> blocks = BlocksOf(run, scans.picked, members);
    std::vector<ExpectedPeak> expected =
        usual_.ExpectedIn(run, scans.picked.ms1.scans, members);
    for (size_t k = expected.size(); k < member_of_.size(); ++k)
      expected.push_back(ExpectedPeak(expected[member_of_[k]]));
    std::vector<ElutionProfile> profiles;
    profiles.reserve(expected.size());
    for (const ExpectedPeak& peak : expected)
      profiles.push_back(peak.ProfileAt(peak.start));
    JointNmf fit(blocks, std::move(profiles),
                 scans.picked.ms1.UsualWidthAt(warp.FromReference(
                     (segment_.from_seconds + segment_.to_seconds) / 2)));
    UNMIX_ASSIGN_OR_RETURN(const std::vector<Placement> placements,
                           fit.RefineAmounts(expected, kPasses, context));
    visit({r, scans.picked, members, blocks, fit, expected, placements});
  }
  return absl::OkStatus();
}

absl::Status SegmentModel::Refine(
    const Context& context, absl::FunctionRef<void(const FittedRun&)> visit) {
  SharedHeights pooled(shared_);
  UNMIX_RETURN_IF_ERROR(ForEachRun(context, [&](const FittedRun& run) {
    pooled.Add(run.blocks, run.fit);
    visit(run);
  }));
  UNMIX_ASSIGN_OR_RETURN(loadings_, pooled.Solve(context));
  return absl::OkStatus();
}

std::vector<std::vector<SegmentModel::Cell>> SegmentModel::CellsOfComponents()
    const {
  std::vector<std::vector<Cell>> cells(components());
  for (size_t block = 0; block < shared_.size(); ++block) {
    for (size_t j = 0; j < shared_[block].size(); ++j) {
      const std::vector<Candidate>& candidates = shared_[block][j];
      for (size_t i = 0; i < candidates.size(); ++i)
        cells[candidates[i].component].push_back({block, j, i});
    }
  }
  return cells;
}

void SegmentModel::Withdraw(const Cell& cell) {
  Candidate& candidate = shared_[cell.block][cell.channel][cell.candidate];
  candidate.shared_height = candidate.max_height = 0;
}

void SegmentModel::AddCoeluting(int host, const std::vector<Cell>& cells,
                                const std::vector<double>& taken) {
  for (size_t i = 0; i < cells.size(); ++i) {
    const auto [block, j, candidate] = cells[i];
    std::vector<Candidate>& candidates = shared_[block][j];
    Candidate& own = candidates[candidate];
    // Neither is known to have a part in the MS1 peak any more.
    if (std::isinf(own.chance)) own.chance = kIsomerMs1Chance;
    Candidate other = own;
    other.component = components();
    if (own.shared_height) {
      *other.shared_height *= taken[i];
      *own.shared_height *= 1 - taken[i];
    }
    candidates.push_back(other);
    ranges_[block][j].mz.push_back(MzIn(cells[i]));
  }
  member_of_.push_back(host);
}

}  // namespace unmix
