#ifndef UNMIX_SERVER_ANALYSES_MZTAB_EXPORT_H_
#define UNMIX_SERVER_ANALYSES_MZTAB_EXPORT_H_

#include "absl/status/status.h"
#include "server/analyses/adapter.h"

namespace unmix::server {

// Exports the workspace's compounds as mzTab-M 2.0. The run is the summary's
// first input.
absl::Status AddMztabExport(Workspace& workspace);

}  // namespace unmix::server

#endif  // UNMIX_SERVER_ANALYSES_MZTAB_EXPORT_H_
