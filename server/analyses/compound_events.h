#ifndef UNMIX_SERVER_ANALYSES_COMPOUND_EVENTS_H_
#define UNMIX_SERVER_ANALYSES_COMPOUND_EVENTS_H_

#include <vector>

#include "core/annotation/compound.h"
#include "core/annotation/target.h"
#include "server/analyses/adapter.h"

namespace unmix::server {

// Adds them as CompoundBatch events, and their pictures.
void AddCompoundEvents(std::vector<Compound> compounds,
                       const std::vector<Target>& targets,
                       Workspace& workspace);

}  // namespace unmix::server

#endif  // UNMIX_SERVER_ANALYSES_COMPOUND_EVENTS_H_
