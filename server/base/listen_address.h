#ifndef UNMIX_SERVER_BASE_LISTEN_ADDRESS_H_
#define UNMIX_SERVER_BASE_LISTEN_ADDRESS_H_

#include <string>

#include "absl/status/statusor.h"

namespace unmix::server {

struct ListenAddress {
  // As it was given.
  std::string text;
  // Empty for a Unix socket. An IPv6 address is in brackets.
  std::string host;
  int port = 0;
  // Whether only this machine can connect.
  bool local = false;

  bool is_socket() const { return host.empty(); }
};

// Parses "HOST:PORT" or "unix:PATH", the value of `flag`.
absl::StatusOr<ListenAddress> ParseListenAddress(const char* flag,
                                                 const std::string& address);

// Whether `address` is a Unix socket on which something listens. gRPC would
// unlink it and take its place.
bool IsLiveSocket(const std::string& address);

absl::Status CannotListenError(const char* flag, const ListenAddress& address);

}  // namespace unmix::server

#endif  // UNMIX_SERVER_BASE_LISTEN_ADDRESS_H_
