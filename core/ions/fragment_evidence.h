#ifndef UNMIX_CORE_IONS_FRAGMENT_EVIDENCE_H_
#define UNMIX_CORE_IONS_FRAGMENT_EVIDENCE_H_

#include "core/peaks/picked_acquisition.h"

namespace unmix {

// What the MS2 scans of an ion say of a lighter one that elutes with it.
enum class FragmentEvidence {
  // They do not say: the ion was not isolated, or the lighter one was too, or
  // another compound gives it as well.
  kNone,
  // Collisions make the lighter of it.
  kMade,
  kNotMade,
};

FragmentEvidence EvidenceOfFragment(const PickedAcquisition& acquisition,
                                    const ElutionPeak& parent,
                                    const ElutionPeak& child);

}  // namespace unmix

#endif  // UNMIX_CORE_IONS_FRAGMENT_EVIDENCE_H_
