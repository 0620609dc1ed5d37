// Extracts one run's EICs at the masses and times that a study shares.

#ifndef UNMIX_CORE_STUDY_RUN_BLOCKS_H_
#define UNMIX_CORE_STUDY_RUN_BLOCKS_H_

#include <span>
#include <vector>

#include "core/deconvolution/fit/shared_heights.h"
#include "core/study/shared_channels.h"
#include "core/study/storage/stored_acquisition.h"

namespace unmix {

struct PlannedRun;
struct PolarityPlan;

// An ion of a component that a run has at a mass of its own, on the reference's
// scale.
struct OwnMass {
  int component = 0;
  double study_mz = 0;
  double run_mz = 0;
};

// What a run recorded in the shared channels, for JointNmf. `ranges` and
// `candidates` are by block of the plan. The signal of `interferences`, which
// are the run's components that the study lacks, is taken out.
std::vector<Block> ExtractBlocks(
    const PolarityPlan& plan, const PlannedRun& run,
    const PickedAcquisition& scans,
    const std::vector<std::vector<ChannelRange>>& ranges,
    const SharedCandidates& candidates, std::span<const OwnMass> own_masses,
    std::span<const StoredCompound> interferences);

}  // namespace unmix

#endif  // UNMIX_CORE_STUDY_RUN_BLOCKS_H_
