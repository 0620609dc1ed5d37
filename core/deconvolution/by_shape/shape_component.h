// What a deconvolution by shape gives.

#ifndef UNMIX_CORE_DECONVOLUTION_BY_SHAPE_SHAPE_COMPONENT_H_
#define UNMIX_CORE_DECONVOLUTION_BY_SHAPE_SHAPE_COMPONENT_H_

#include <vector>

#include "core/deconvolution/by_shape/quantifier.h"
#include "core/deconvolution/fit/elution_profile.h"

namespace unmix {

struct ShapeIon : IonStanding {
  // Its index in the survey's mass grid.
  int mass = 0;
};

// Ions that elute as one.
struct ShapeComponent {
  // Its top is 1.
  ElutionProfile profile;
  double apex_seconds = 0;
  // In the order of the grid.
  std::vector<ShapeIon> ions;
  // Those of its clearest ion.
  double signal_to_noise = 0;
  double quality = 0;
};

}  // namespace unmix

#endif  // UNMIX_CORE_DECONVOLUTION_BY_SHAPE_SHAPE_COMPONENT_H_
