#ifndef UNMIX_SERVER_SERVER_H_
#define UNMIX_SERVER_SERVER_H_

#include <filesystem>
#include <memory>
#include <string>

#include "absl/status/statusor.h"
#include "server/store/durability.h"

namespace unmix::server {

struct ServerOptions {
  // HOST:PORT or unix:PATH. Port 0 takes a free one.
  std::string listen = "127.0.0.1:50051";
  // The server has no authentication, so listening beyond this machine must be
  // asked for.
  bool allow_unauthenticated = false;
  std::filesystem::path data_dir;
  Durability durability = Durability::kSynced;
  // 0 means as many as can run at once.
  int workers = 0;
};

// A running server. Destroying it stops it; running jobs go back into the
// queue.
class Server {
 public:
  static absl::StatusOr<std::unique_ptr<Server>> Start(
      const ServerOptions& options);
  ~Server();

  // With the port that was taken.
  const std::string& address() const { return address_; }

 private:
  struct Parts;

  Server();

  std::unique_ptr<Parts> parts_;
  std::string address_;
};

}  // namespace unmix::server

#endif  // UNMIX_SERVER_SERVER_H_
