#ifndef UNMIX_SERVER_CLI_ADMIN_COMMANDS_H_
#define UNMIX_SERVER_CLI_ADMIN_COMMANDS_H_

#include "absl/status/status.h"
#include "server/cli/flags.h"

namespace unmix::server {

// Carries out a command other than kServe. These work on the data folder
// itself, so the right to use them is the right to write there.
absl::Status RunAdminCommand(const CommandLine& line);

}  // namespace unmix::server

#endif  // UNMIX_SERVER_CLI_ADMIN_COMMANDS_H_
