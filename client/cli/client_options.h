#ifndef UNMIX_CLIENT_CLI_CLIENT_OPTIONS_H_
#define UNMIX_CLIENT_CLI_CLIENT_OPTIONS_H_

#include "absl/status/statusor.h"
#include "client/cli/invocation.h"
#include "client/cpp/client.h"

namespace unmix::cli {

// Reads the files that `access` names, and UNMIX_TOKEN. No flag takes the token
// itself, because every user of a machine can see a command line.
absl::StatusOr<client::ClientOptions> ClientOptionsOf(const Access& access);

}  // namespace unmix::cli

#endif  // UNMIX_CLIENT_CLI_CLIENT_OPTIONS_H_
