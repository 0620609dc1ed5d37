// One segment of a study, as factors that its runs share.

#ifndef UNMIX_CORE_STUDY_SEGMENT_MODEL_H_
#define UNMIX_CORE_STUDY_SEGMENT_MODEL_H_

#include <algorithm>
#include <cstddef>
#include <filesystem>
#include <optional>
#include <vector>

#include "absl/functional/function_ref.h"
#include "absl/status/statusor.h"
#include "core/base/context.h"
#include "core/deconvolution/fit/shared_heights.h"
#include "core/study/correspondence/polarity_plan.h"
#include "core/study/run_blocks.h"
#include "core/study/run_members.h"
#include "core/study/shared_channels.h"

namespace unmix {

// It goes through the runs one at a time, again and again, so its memory does
// not grow with their number. A subclass says what its channels are.
class SegmentModel {
 public:
  // A run while it is in memory.
  struct FittedRun {
    // Among those of the plan.
    size_t index;
    const PickedAcquisition& scans;
    const RunMembers& members;
    const std::vector<Block>& blocks;
    JointNmf& fit;
    // By component.
    const std::vector<ExpectedPeak>& expected;
    const std::vector<Placement>& placements;
  };

  virtual ~SegmentModel() = default;

  // Starts from what the runs found by themselves. Component k is the compound
  // segment.members[k].
  absl::Status Start(const Context& context);

  // Fits the heights that the runs share, and splits the components that are
  // two compounds by their spectra in the blocks from `first_block` on.
  absl::Status Factorize(size_t first_block, const Context& context);

  // Fits each run to the heights as they are, in the plan's order.
  absl::Status ForEachRun(
      const Context& context,
      absl::FunctionRef<void(const FittedRun&)> visit) const;

  // Where a component has a height.
  struct Cell {
    size_t block;
    size_t channel;
    size_t candidate;
  };
  // By component.
  std::vector<std::vector<Cell>> CellsOfComponents() const;

  // Adds a component that elutes as `host` does, and takes from it the shares
  // `taken` of `cells`.
  void AddCoeluting(int host, const std::vector<Cell>& cells,
                    const std::vector<double>& taken);

  // Takes a height out of the fit. Its signal is then for the others.
  void Withdraw(const Cell& cell);

  int components() const { return static_cast<int>(member_of_.size()); }
  // The index into the segment's members; for a component that was split off,
  // that of its host.
  size_t MemberOf(int component) const { return member_of_[component]; }
  // The index of the plan's compound, if the segment owns it.
  std::optional<size_t> OwnCompoundOf(int component) const;
  // Whether it shares its compound with another component.
  bool IsSplit(int component) const {
    return std::ranges::count(member_of_, member_of_[component]) > 1;
  }
  // Zero where each run has its own.
  double HeightIn(const Cell& cell) const {
    return shared_[cell.block][cell.channel][cell.candidate]
        .shared_height.value_or(0);
  }
  double MzIn(const Cell& cell) const {
    return ranges_[cell.block][cell.channel].mz[cell.candidate];
  }
  const StudyCompound& CompoundOf(size_t member) const {
    return plan_.compounds[segment_.members[member]];
  }
  const PolarityPlan& plan() const { return plan_; }
  const UsualPeaks& usual_peaks() const { return usual_; }
  // Of the last pass of Factorize().
  const SharedLoadings& loadings() const { return loadings_; }
  // By member and species, for an amount of 1: the spectrum of the run by
  // itself in which it is highest among those that have one. That is all there
  // is of data-dependent runs.
  const std::vector<std::vector<UnmixedIon>>& own_spectra() const {
    return own_spectra_;
  }

 protected:
  // The first three must outlive it. See UsualPeaks for the last.
  SegmentModel(const PolarityPlan& plan, const SegmentPlan& segment,
               const StudyFiles& files,
               absl::FunctionRef<bool(const ElutionPeak&, const ElutionPeak&)>
                   may_merge);

  // Plans a block from the peaks that the runs gave to the components.
  virtual SharedChannels PlanBlock(
      size_t block, std::vector<Proposal> proposals,
      std::vector<ChannelSource> sources) const = 0;

  // What a run recorded in the channels, by block.
  virtual std::vector<Block> BlocksOf(const PlannedRun& run,
                                      const PickedAcquisition& scans,
                                      const RunMembers& members) const = 0;

  const SegmentPlan& segment() const { return segment_; }
  const SharedCandidates& candidates() const { return shared_; }
  const std::vector<std::vector<ChannelRange>>& ranges() const {
    return ranges_;
  }

 private:
  // ForEachRun(), and then the heights to all runs.
  absl::Status Refine(
      const Context& context, absl::FunctionRef<void(const FittedRun&)> visit =
                                  [](const FittedRun&) {});
  // Learns the usual peaks and the own spectra. The result is by block.
  absl::StatusOr<std::vector<std::vector<Proposal>>> GatherProposals(
      const Context& context);

  const PolarityPlan& plan_;
  const SegmentPlan& segment_;
  const StudyFiles& files_;
  // What the members and their channels span.
  double from_seconds_;
  double to_seconds_;
  std::vector<size_t> member_of_;
  UsualPeaks usual_;
  SharedCandidates shared_;
  std::vector<std::vector<ChannelRange>> ranges_;
  SharedLoadings loadings_;
  std::vector<std::vector<UnmixedIon>> own_spectra_;
};

}  // namespace unmix

#endif  // UNMIX_CORE_STUDY_SEGMENT_MODEL_H_
