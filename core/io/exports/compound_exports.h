#ifndef UNMIX_SERVER_ANALYSES_COMPOUND_EXPORTS_H_
#define UNMIX_SERVER_ANALYSES_COMPOUND_EXPORTS_H_

#include "absl/status/status.h"
#include "server/analyses/adapter.h"

namespace unmix::server {

// Exports the compounds of the workspace's events. The files are made from the
// events, so they cannot disagree with the stream.
absl::Status AddCompoundExports(Workspace& workspace);

}  // namespace unmix::server

#endif  // UNMIX_SERVER_ANALYSES_COMPOUND_EXPORTS_H_
