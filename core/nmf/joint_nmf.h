// Noise-weighted sparse NMF of several matrices that share their components.
//
// Each block is scans x channels, with its own scan times and noise. Component
// k contributes profile_k(time) * height to a channel. The fit minimises the
// squared residuals in units of the noise, plus a cost for every height that is
// not zero, over non-negative heights and single-peaked profiles.

#ifndef UNMIX_CORE_NMF_JOINT_NMF_H_
#define UNMIX_CORE_NMF_JOINT_NMF_H_

#include <limits>
#include <vector>

#include "absl/status/statusor.h"
#include "core/base/context.h"
#include "core/nmf/elution_profile.h"
#include "core/nmf/noise_model.h"

namespace unmix {

// A component that may contribute to a channel.
struct Candidate {
  int component = 0;
  // The chi-square that it must explain in order to be let in.
  double cost = 0;
  // A height beyond this costs more, the farther beyond it is.
  double plausible_height = std::numeric_limits<double>::infinity();
};

struct Channel {
  // One for each scan of the block. Zero means under the floor.
  std::vector<double> intensities;
  std::vector<Candidate> candidates;
};

struct Block {
  // Ascending.
  std::vector<double> seconds;
  NoiseModel noise;
  std::vector<Channel> channels;
};

struct Loading {
  int component = 0;
  double height = 0;
};

struct ChannelFit {
  // The candidates that were let in.
  std::vector<Loading> loadings;
  // The whole model at each scan, a slowly changing background included.
  std::vector<double> fitted;
};

struct JointFit {
  std::vector<ElutionProfile> profiles;
  // By block, then by channel.
  std::vector<std::vector<ChannelFit>> channels;
};

// Alternates between the heights and the profiles, starting from `profiles`,
// whose values should peak near 1. Fails only if cancelled.
absl::StatusOr<JointFit> FactorizeJointly(const std::vector<Block>& blocks,
                                          std::vector<ElutionProfile> profiles,
                                          const Context& context);

}  // namespace unmix

#endif  // UNMIX_CORE_NMF_JOINT_NMF_H_
