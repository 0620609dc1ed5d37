// Deisotoping: from single peaks to ions with their isotopes and charge.

#ifndef UNMIX_CORE_IONS_ISOTOPES_H_
#define UNMIX_CORE_IONS_ISOTOPES_H_

#include <vector>

#include "core/peaks/elution_peaks.h"

namespace unmix {

// An ion with its heavier isotopes.
struct IonSpecies {
  int charge = 1;
  // The monoisotopic peak comes first.
  std::vector<ElutionPeak> isotopes;

  const ElutionPeak& monoisotopic() const { return isotopes.front(); }

  // How many neutrons one of its peaks has more than the monoisotopic one.
  int NeutronsOf(const ElutionPeak& peak) const;
};

// Sorts `peaks`, which are in order of m/z, into species, in the same order.
// The side lobes of strong peaks are dropped, and so are stray pieces of
// isotopes' EICs.
std::vector<IonSpecies> GroupIsotopes(const std::vector<ElutionPeak>& peaks,
                                      const EicSeries& ms1);

}  // namespace unmix

#endif  // UNMIX_CORE_IONS_ISOTOPES_H_
