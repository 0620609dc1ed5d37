#ifndef UNMIX_SERVER_LISTEN_ADDRESS_H_
#define UNMIX_SERVER_LISTEN_ADDRESS_H_

#include <string>

#include "absl/status/statusor.h"

namespace unmix::server {

struct ListenAddress {
  // Empty for a Unix socket.
  std::string host;
  // Whether only this machine can connect.
  bool local = false;
};

// Parses "HOST:PORT" or "unix:PATH".
absl::StatusOr<ListenAddress> ParseListenAddress(const std::string& address);

// Whether `address` is a Unix socket on which something listens. gRPC would
// unlink it and take its place.
bool IsLiveSocket(const std::string& address);

}  // namespace unmix::server

#endif  // UNMIX_SERVER_LISTEN_ADDRESS_H_
