// The masses that are followed through every run of a segment, and the
// compounds that may give each.

#ifndef UNMIX_CORE_STUDY_SHARED_CHANNELS_H_
#define UNMIX_CORE_STUDY_SHARED_CHANNELS_H_

#include <cstddef>
#include <span>
#include <vector>

#include "core/deconvolution/fit/blocks.h"
#include "core/ions/ion_groups.h"
#include "core/peaks/picked_acquisition.h"

namespace unmix {

// A compound of a segment. Times are the reference's.
struct ChannelSource {
  IonGroup group;
  // Outside these, even its highest ion is under the floor.
  double from_seconds = 0;
  double to_seconds = 0;
};

// A peak that some run gave to a compound.
struct Proposal {
  double mz = 0;
  int component = 0;
  // Those of one component and mass add up to its first height.
  double height = 0;
  // If not, each run has its own, as of an adduct.
  bool is_shared = true;
};

// All centroids in this range count as one, since an analyser may blend them.
struct ChannelRange {
  double low_mz = 0;
  double high_mz = 0;
  double from_seconds = 0;
  double to_seconds = 0;
  // The mass of each candidate's peak.
  std::vector<double> mz;
};

struct SharedChannels {
  // One of each for every channel.
  std::vector<ChannelRange> ranges;
  std::vector<std::vector<Candidate>> candidates;
};

// `block` is 0 for MS1, and otherwise a window of `instrument`, from 1. A
// compound that elutes with the one that a peak was given to is a candidate
// too: one run could not tell them apart. In MS1 each has the
// Candidate::chance `ms1_chance`; if that is infinite, its ions are known.
SharedChannels PlanChannels(std::vector<Proposal> proposals,
                            std::span<const ChannelSource> sources,
                            const PickedAcquisition& instrument, size_t block,
                            double ms1_chance);

}  // namespace unmix

#endif  // UNMIX_CORE_STUDY_SHARED_CHANNELS_H_
