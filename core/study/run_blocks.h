// Extracts one run's EICs at the masses and times that a study shares.

#ifndef UNMIX_CORE_STUDY_RUN_BLOCKS_H_
#define UNMIX_CORE_STUDY_RUN_BLOCKS_H_

#include <span>
#include <vector>

#include "core/deconvolution/fit/blocks.h"
#include "core/deconvolution/unmixed_compound.h"
#include "core/study/shared_channels.h"

namespace unmix {

struct PlannedRun;
struct PolarityPlan;

// What a run recorded in the shared channels, for RunFit. `ranges` are by block
// of the plan. The signal of `interferences`, which are the run's components
// that the study lacks, is taken out.
std::vector<Block> ExtractBlocks(
    const PolarityPlan& plan, const PlannedRun& run,
    const PickedAcquisition& scans,
    const std::vector<std::vector<ChannelRange>>& ranges,
    std::span<const UnmixedCompound> interferences);

}  // namespace unmix

#endif  // UNMIX_CORE_STUDY_RUN_BLOCKS_H_
