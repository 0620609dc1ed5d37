#ifndef UNMIX_CLIENT_CLI_PRIVATE_SERVER_H_
#define UNMIX_CLIENT_CLI_PRIVATE_SERVER_H_

#include <sys/types.h>

#include <memory>
#include <string>

#include "absl/status/statusor.h"

namespace unmix::cli {

// An unmixd for this process alone; see proto/private_server.h. Destroying it
// ends the server and all that it stored.
class PrivateServer {
 public:
  // Runs the unmixd beside this program, or else the one on the PATH.
  static absl::StatusOr<std::unique_ptr<PrivateServer>> Start();

  PrivateServer(const PrivateServer&) = delete;
  PrivateServer& operator=(const PrivateServer&) = delete;
  ~PrivateServer();

  std::string address() const;

 private:
  PrivateServer() = default;

  pid_t pid_ = -1;
  // Our end of the server's standard input and output.
  int lifeline_ = -1;
  std::string folder_;
  int folder_descriptor_ = -1;
};

}  // namespace unmix::cli

#endif  // UNMIX_CLIENT_CLI_PRIVATE_SERVER_H_
