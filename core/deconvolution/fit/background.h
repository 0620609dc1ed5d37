// The baseline of a channel, under the peaks that are fitted to it.

#ifndef UNMIX_CORE_DECONVOLUTION_FIT_BACKGROUND_H_
#define UNMIX_CORE_DECONVOLUTION_FIT_BACKGROUND_H_

#include <cstddef>
#include <vector>

namespace unmix {

struct Block;
struct Channel;

// A background is piecewise linear. Its pieces are several peak widths and
// several scans long, or it could follow a peak or the noise.
inline constexpr double kBackgroundPieceWidths = 6;
inline constexpr int kMinBackgroundPieceScans = 8;

// The level that a channel stays above for many widths on end, before any fit.
// Peaks leave it alone, so it is zero for all but background ions.
class BaselineCurve {
 public:
  BaselineCurve(const Block& block, const Channel& channel,
                double fwhm_seconds);

  // Whether it is zero all along.
  bool empty() const { return levels_.empty(); }
  double At(int index) const {
    return levels_[index * levels_.size() / scans_];
  }

 private:
  size_t scans_;
  // By piece.
  std::vector<double> levels_;
};

}  // namespace unmix

#endif  // UNMIX_CORE_DECONVOLUTION_FIT_BACKGROUND_H_
