// One mass as a channel of the fit, where ions are grouped by shape. A run and
// a study make them alike.

#ifndef UNMIX_CORE_DECONVOLUTION_BY_SHAPE_MASS_CHANNEL_H_
#define UNMIX_CORE_DECONVOLUTION_BY_SHAPE_MASS_CHANNEL_H_

#include <vector>

#include "core/deconvolution/fit/blocks.h"
#include "core/peaks/mass_grid.h"
#include "core/peaks/survey.h"

namespace unmix {

// What was recorded of a mass in the scans [first, end), with saturation
// undone. Empty if none of its EICs reaches into them.
std::vector<float> LevelsOf(const Survey& survey, const GridMass& mass,
                            int first, int end);

// Tells a block, which has its times and its noise, how `series` recorded it.
void DescribeMassBlock(const EicSeries& series, Block& block);

// Tells a channel of `block`, which has its intensities, how `series` recorded
// the mass: with which delay and what noise of its own, and in which scans not
// at all.
void DescribeMassChannel(const EicSeries& series, double mz, const Block& block,
                         Channel& channel);

// Marks a scan of a channel as unknown, beside others up to `top`.
inline float UnknownBeside(double top) {
  // To be at most so high says nothing; see Channel.
  constexpr double kUnknownOverTop = 100;
  return static_cast<float>(-kUnknownOverTop * top);
}

}  // namespace unmix

#endif  // UNMIX_CORE_DECONVOLUTION_BY_SHAPE_MASS_CHANNEL_H_
