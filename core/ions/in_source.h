#ifndef UNMIX_CORE_IONS_IN_SOURCE_H_
#define UNMIX_CORE_IONS_IN_SOURCE_H_

#include <vector>

#include "core/ions/ion_groups.h"
#include "core/peaks/picked_acquisition.h"

namespace unmix {

// Joins groups that co-elute within the noise where the collision cell turns an
// ion of one into the main ion of the other. The lighter is then an in-source
// fragment or, if it is much the better attested, the heavier is a cluster ion
// of it. `groups` are in order of time, and stay so.
void JoinInSourceFragments(const PickedAcquisition& acquisition,
                           std::vector<IonGroup>& groups);

}  // namespace unmix

#endif  // UNMIX_CORE_IONS_IN_SOURCE_H_
