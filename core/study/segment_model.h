// One segment of a study, as factors that its runs share.

#ifndef UNMIX_CORE_STUDY_SEGMENT_MODEL_H_
#define UNMIX_CORE_STUDY_SEGMENT_MODEL_H_

#include <cstddef>
#include <filesystem>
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
// not grow with their number.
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

  // Starts from what the runs found by themselves. Component k is the compound
  // segment.members[k]. The arguments must outlive it.
  static absl::StatusOr<SegmentModel> Start(const PolarityPlan& plan,
                                            const SegmentPlan& segment,
                                            const StudyFiles& files,
                                            const Context& context);

  // Fits each run to the heights as they are, in the plan's order.
  absl::Status ForEachRun(
      const Context& context,
      absl::FunctionRef<void(const FittedRun&)> visit) const;

  // The same, and then the heights to all runs.
  absl::Status Refine(
      const Context& context, absl::FunctionRef<void(const FittedRun&)> visit =
                                  [](const FittedRun&) {});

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

  int components() const { return static_cast<int>(member_of_.size()); }
  // The index into the segment's members; for a component that was split off,
  // that of its host.
  size_t MemberOf(int component) const { return member_of_[component]; }
  // Zero where each run has its own.
  double HeightIn(const Cell& cell) const {
    return shared_[cell.block][cell.channel][cell.candidate]
        .shared_height.value_or(0);
  }
  double MzIn(const Cell& cell) const {
    return ranges_[cell.block][cell.channel].mz[cell.candidate];
  }
  const UsualPeaks& usual_peaks() const { return usual_; }
  // Of the last Refine().
  const SharedLoadings& loadings() const { return loadings_; }
  // By member and species, for an amount of 1: the spectrum of the run by
  // itself in which it is highest among those that have one. That is all there
  // is of data-dependent runs.
  const std::vector<std::vector<UnmixedIon>>& own_spectra() const {
    return own_spectra_;
  }

 private:
  SegmentModel(const PolarityPlan& plan, const SegmentPlan& segment,
               const StudyFiles& files);

  const StudyCompound& CompoundOf(size_t member) const {
    return plan_.compounds[segment_.members[member]];
  }
  // Learns the usual peaks and the own spectra. The result is by block.
  absl::StatusOr<std::vector<std::vector<Proposal>>> GatherProposals(
      const Context& context);
  std::vector<OwnMass> OwnMassesOf(const RunMembers& members) const;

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
