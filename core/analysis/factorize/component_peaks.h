// What to look up in order to name a component.

#ifndef UNMIX_CORE_ANALYSIS_FACTORIZE_COMPONENT_PEAKS_H_
#define UNMIX_CORE_ANALYSIS_FACTORIZE_COMPONENT_PEAKS_H_

#include <cstddef>
#include <vector>

#include "core/analysis/factorize/factorize.h"

namespace unmix {

struct ComponentPeak {
  size_t column = 0;
  // Over the spectrum's highest.
  double height = 0;
  // The component's share of what all components give that column.
  double share = 0;
};

// By component, the highest first. In a spectrum along an axis they are its
// maxima, and otherwise its strongest features.
std::vector<std::vector<ComponentPeak>> PeaksOf(const FactorTables& factors);

}  // namespace unmix

#endif  // UNMIX_CORE_ANALYSIS_FACTORIZE_COMPONENT_PEAKS_H_
