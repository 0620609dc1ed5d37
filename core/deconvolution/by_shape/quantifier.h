// Chooses the ions that a compound is measured and confirmed by.

#ifndef UNMIX_CORE_DECONVOLUTION_BY_SHAPE_QUANTIFIER_H_
#define UNMIX_CORE_DECONVOLUTION_BY_SHAPE_QUANTIFIER_H_

#include <vector>

#include "core/deconvolution/fit/block_solver.h"

namespace unmix {

// How an ion of a compound stands among all else at its mass. In a study, the
// figures are root mean squares over the runs.
struct IonStanding {
  // The compound's share of what all compounds give that mass.
  double purity() const { return height / (height + others); }
  // About how far its area may be off, as a share of it: for all else at its
  // mass, and also for saturation.
  double Interference() const;
  double AreaError() const;

  double mz = 0;
  // At the apex.
  double height = 0;
  // What other compounds add to that, were the peak integrated without them.
  double others = 0;
  double background = 0;
  // The standard deviation of one scan beside the peak.
  double noise = 0;
  // Whether the detector saturates under the peak.
  bool saturated = false;
};

// How a component stands in a channel whose fit is `view`, and to which it
// gives `height` times `shape`. That has a top of 1. The result's height is
// what the other compounds and the background leave, and its m/z is not set.
IonStanding StandingIn(const Block& block, const Channel& channel,
                       const ChannelView& view, const ElutionProfile& shape,
                       double height);

// Of `ions`, which is not empty: the quantifier, and then up to two
// qualifiers. Each is the tallest of those that can be measured about as well
// as any.
std::vector<IonStanding> ChooseQuantifier(std::vector<IonStanding> ions);

}  // namespace unmix

#endif  // UNMIX_CORE_DECONVOLUTION_BY_SHAPE_QUANTIFIER_H_
