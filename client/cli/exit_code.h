#ifndef UNMIX_CLIENT_CLI_EXIT_CODE_H_
#define UNMIX_CLIENT_CLI_EXIT_CODE_H_

namespace unmix::cli {

// Scripts rely on these numbers.
enum ExitCode : int {
  kSuccess = 0,
  kFailure = 1,
  kBadUsage = 2,
  kBadInput = 3,
  kNotFound = 4,
  kUnreachable = 5,
  kCancelled = 6,
  kNotAllowed = 7,
  kBusy = 8,
};

}  // namespace unmix::cli

#endif  // UNMIX_CLIENT_CLI_EXIT_CODE_H_
