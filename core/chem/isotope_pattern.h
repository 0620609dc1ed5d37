#ifndef UNMIX_CORE_CHEM_ISOTOPE_PATTERN_H_
#define UNMIX_CORE_CHEM_ISOTOPE_PATTERN_H_

#include <array>

namespace unmix {

// The peaks one and two neutrons above the monoisotopic one, as shares of it.
struct IsotopePattern {
  // Zero for one that was not found.
  std::array<double, 2> ratios = {};
  // A peak under this share would not have been.
  double detection_limit = 1;
};

}  // namespace unmix

#endif  // UNMIX_CORE_CHEM_ISOTOPE_PATTERN_H_
