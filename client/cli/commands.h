#ifndef UNMIX_CLIENT_CLI_COMMANDS_H_
#define UNMIX_CLIENT_CLI_COMMANDS_H_

#include "client/cli/exit_code.h"
#include "client/cli/invocation.h"

namespace unmix::cli {

// Carries out the command. Results go to standard output; progress, warnings
// and errors to standard error.
ExitCode Run(const Invocation& invocation);

}  // namespace unmix::cli

#endif  // UNMIX_CLIENT_CLI_COMMANDS_H_
