// Several matrices that share their components, for JointNmf.
//
// Each block is scans x channels, with its own scan times and noise. Component
// k contributes profile_k(time) * height to a channel.

#ifndef UNMIX_CORE_DECONVOLUTION_FIT_BLOCKS_H_
#define UNMIX_CORE_DECONVOLUTION_FIT_BLOCKS_H_

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <iterator>
#include <limits>
#include <optional>
#include <vector>

#include "core/stats/noise_model.h"

namespace unmix {

// Bit p stands for the scans of phase p.
inline constexpr uint8_t kAllPhases = 3;

// A component that may contribute to a channel, with what is known beforehand.
struct Candidate {
  int component = 0;
  // The chance that it does so with a height within a given factor e. Infinite
  // if it is known to.
  double chance = std::numeric_limits<double>::infinity();
  // Heights beyond this are less and less likely.
  double usual_height = std::numeric_limits<double>::infinity();
  uint8_t phases = kAllPhases;
  // Beyond this it is impossible, however well it would fit.
  double max_height = std::numeric_limits<double>::infinity();
  // In a study, the height that the runs share. It is not fitted to one run.
  std::optional<double> shared_height = std::nullopt;

  // Beyond this, it would be more than the component can give.
  double plausible_height() const {
    // For a fragment, that is 70% of all that its precursor yields.
    constexpr int kOverUsual = 20;
    return kOverUsual * usual_height;
  }

  double ChanceAt(double height) const {
    // Beyond the plausible, the chance falls as a Gaussian of the logarithm
    // whose standard deviation is 0.25.
    constexpr int kSteepness = 8;
    // Keeps the chance above zero, and so its cost finite.
    constexpr double kMaxExponent = 600;
    const double falling = chance / (1 + height / usual_height);
    if (height <= plausible_height()) return falling;
    const double beyond = std::log(height / plausible_height());
    return falling *
           std::exp(-std::min(kSteepness * beyond * beyond, kMaxExponent));
  }
};

// One EIC within a block.
struct Channel {
  int first_scan = 0;
  // One for each scan from `first_scan`. Zero means under the floor. A negative
  // value means unknown, but at most its size. Saturation has been undone.
  std::vector<float> intensities;
  std::vector<Candidate> candidates;
  // If not zero, the channel barely rises above the floor, and noise alone
  // gives it a centroid, a stray, in this share of the scans.
  double stray_rate = 0;
  // By so much its ion is recorded later than the scan's time.
  double delay_seconds = 0;
  // A standard deviation that it has beyond the block's noise, as where a
  // background was subtracted.
  double own_noise = 0;

  int end_scan() const {
    return first_scan + static_cast<int>(intensities.size());
  }
  bool faint() const { return stray_rate > 0; }
};

// The scans of MS1, or of one isolation window.
struct Block {
  // Ascending.
  std::vector<double> seconds;
  NoiseModel noise;
  std::vector<Channel> channels;
  // For each scan, its floor and additive noise as a multiple of `noise`'s.
  std::vector<double> noise_scales;
  // Empty, or for each scan 0 or 1: two kinds of scans that take turns, and
  // that a component may show in one of.
  std::vector<uint8_t> phases = {};
  // Whether it is of a run in a study; see Candidate::shared_height.
  bool has_shared_heights = false;
  // Whether its channels have delays.
  bool is_skewed = false;
  // No profile fits an ion to better than this share of its height, and unlike
  // noise that does not average out. It is a round figure for electrospray.
  double misfit_share = 0.015;
  // How far a clipped scan may be from what its isotope shows, as a share of
  // that. Some analysers of electrospray under-report isotopes.
  double rebuilt_share = 0.25;
  // The width of a broad peak in it, for which no background may stand in.
  double broadest_seconds = 0;

  bool Shows(int scan, uint8_t phase_bits) const {
    return phases.empty() || ((phase_bits >> phases[scan]) & 1) != 0;
  }
};

// A component's part in a channel.
struct Loading {
  int component = 0;
  // Where it is in doubt whose the signal is, this is the component's expected
  // share of it.
  double height = 0;
  // That the component has any part in the channel.
  double probability = 1;
};

struct ChannelFit {
  std::vector<Loading> loadings;
  // The likeliest model at each of the channel's scans, a slowly changing
  // background included. Empty for a faint channel.
  std::vector<double> fitted;
};

}  // namespace unmix

#endif  // UNMIX_CORE_DECONVOLUTION_FIT_BLOCKS_H_
