#ifndef UNMIX_SERVER_CLI_FLAGS_H_
#define UNMIX_SERVER_CLI_FLAGS_H_

#include <optional>
#include <string>

#include "server/server_options.h"
#include "server/store/user.h"

namespace unmix::server {

// A parsed command line of unmixd, with the environment's settings.
struct CommandLine {
  enum class Command {
    kServe,
    kCreateToken,
    kListTokens,
    kRevokeToken,
    kBackUp,
    kMoveToPostgres,
    kRunTask
  };

  Command command = Command::kServe;
  // Only `data_dir` and `sharing` count for the other commands.
  ServerOptions options;
  bool log_as_json = false;

  User user;
  std::optional<absl::Duration> token_lifetime;
  std::string token_id;
  std::string backup_dir;
  std::string batch_dir;
  size_t task_index = 0;
};

// Returns an exit code if there is nothing left to do, as after --help or a bad
// flag.
std::optional<int> ParseCommandLine(int argc, char** argv, CommandLine& parsed);

// The variable's value, or `fallback` if it is unset or empty.
std::string Environment(const char* name, const std::string& fallback);

}  // namespace unmix::server

#endif  // UNMIX_SERVER_CLI_FLAGS_H_
