// Joins the ions that the source makes of a compound beyond its common adducts.

#ifndef UNMIX_CORE_IONS_IN_SOURCE_H_
#define UNMIX_CORE_IONS_IN_SOURCE_H_

#include <vector>

#include "core/ions/ion_groups.h"
#include "core/peaks/picked_acquisition.h"

namespace unmix {

// Joins a group to a taller one if it is clearly likelier its fragment, its
// parent or a cluster of it than another compound. That weighs their shapes,
// the mass between them, their MS2 scans and how many compounds elute there.
// The likelier molecule heads the result. `groups` are left in no order.
void JoinInSourceIons(const PickedAcquisition& acquisition,
                      std::vector<IonGroup>& groups);

}  // namespace unmix

#endif  // UNMIX_CORE_IONS_IN_SOURCE_H_
