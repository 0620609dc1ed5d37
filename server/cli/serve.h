// server/cli: the program unmixd. Its command line comes in through flags.h. It
// then serves until a signal ends it, or carries out one of admin_commands.h,
// and gives an exit code.

#ifndef UNMIX_SERVER_CLI_SERVE_H_
#define UNMIX_SERVER_CLI_SERVE_H_

#include "absl/status/status.h"
#include "server/server_options.h"

namespace unmix::server {

// Runs a server as the whole of this process, until SIGTERM or SIGINT. Call it
// before any other thread starts.
absl::Status Serve(ServerOptions options);

}  // namespace unmix::server

#endif  // UNMIX_SERVER_CLI_SERVE_H_
