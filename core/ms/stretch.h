// A stretch of a run as a problem for FactorizeJointly.

#ifndef UNMIX_CORE_MS_STRETCH_H_
#define UNMIX_CORE_MS_STRETCH_H_

#include <span>
#include <vector>

#include "core/ms/deconvolution.h"
#include "core/nmf/joint_nmf.h"

namespace unmix {

// Where a block's cells came from.
struct BlockSource {
  int first_scan = 0;
  // One for each channel.
  std::vector<const Trace*> traces;
};

struct Stretch {
  // MS1, then each isolation window.
  std::vector<Block> blocks;
  std::vector<BlockSource> sources;
};

// Component k is groups[k], and starts as profiles[k]. It may contribute to the
// MS1 traces of its own ions, and in the windows that hold one of them to the
// fragments that are no heavier.
Stretch BuildStretch(const TracedAcquisition& acquisition,
                     std::span<const IonGroup* const> groups,
                     std::span<const ElutionProfile> profiles,
                     double from_seconds, double to_seconds);

}  // namespace unmix

#endif  // UNMIX_CORE_MS_STRETCH_H_
