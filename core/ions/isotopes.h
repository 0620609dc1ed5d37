// Deisotoping: from single peaks to ions with their isotopes and charge.

#ifndef UNMIX_CORE_IONS_ISOTOPES_H_
#define UNMIX_CORE_IONS_ISOTOPES_H_

#include <vector>

#include "core/peaks/elution_peaks.h"

namespace unmix {

// An ion with its isotopes.
struct IonSpecies {
  int charge = 1;
  // The monoisotopic peak comes first, and the others in order of m/z. With B,
  // Fe or Se, some are lighter than it.
  std::vector<ElutionPeak> isotopes;
  // Of the monoisotopic peak. The rest is an isotope of a co-eluting ion.
  double own_share = 1;

  const ElutionPeak& monoisotopic() const { return isotopes.front(); }
  const ElutionPeak& tallest() const;

  // How many neutrons one of its peaks has more than the monoisotopic one.
  int NeutronsOf(const ElutionPeak& peak) const;
};

// Sorts `peaks`, which are in order of m/z, into species, in the same order.
// A peak that is too tall for an isotope of any formula is another species.
// Artefacts are dropped, and so are stray pieces of isotopes' EICs.
std::vector<IonSpecies> GroupIsotopes(const std::vector<ElutionPeak>& peaks,
                                      const EicSeries& ms1);

}  // namespace unmix

#endif  // UNMIX_CORE_IONS_ISOTOPES_H_
