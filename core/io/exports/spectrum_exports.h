#ifndef UNMIX_SERVER_ANALYSES_SPECTRUM_EXPORTS_H_
#define UNMIX_SERVER_ANALYSES_SPECTRUM_EXPORTS_H_

#include "absl/status/status.h"
#include "server/analyses/adapter.h"

namespace unmix::server {

// Exports the spectra of the workspace's compounds as MSP and MGF.
absl::Status AddSpectrumExports(Workspace& workspace);

}  // namespace unmix::server

#endif  // UNMIX_SERVER_ANALYSES_SPECTRUM_EXPORTS_H_
