#ifndef UNMIX_CORE_MS_ION_GROUPS_H_
#define UNMIX_CORE_MS_ION_GROUPS_H_

#include <vector>

#include "core/ms/elution_peaks.h"

namespace unmix {

// An ion with its heavier isotopes.
struct IonSpecies {
  int charge = 1;
  // The monoisotopic peak comes first.
  std::vector<ElutionPeak> isotopes;

  const ElutionPeak& monoisotopic() const { return isotopes.front(); }
};

// The MS1 ions of one compound.
struct IonGroup {
  // The main ion comes first; then its adducts and in-source losses.
  std::vector<IonSpecies> species;

  const ElutionPeak& main_peak() const {
    return species.front().monoisotopic();
  }
};

// Sorts `peaks`, which are in order of m/z, into groups. Peaks join only if
// they elute alike and their masses differ as isotopes or common adducts do;
// eluting alike is not enough. The side lobes of strong peaks are dropped. The
// groups are in order of time.
std::vector<IonGroup> GroupIons(const std::vector<ElutionPeak>& peaks,
                                const TracedSeries& ms1, double tolerance_ppm);

}  // namespace unmix

#endif  // UNMIX_CORE_MS_ION_GROUPS_H_
