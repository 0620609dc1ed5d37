#include "server/base/listen_address.h"

#include <arpa/inet.h>
#include <sys/socket.h>
#include <sys/un.h>

#include <cstdint>

#include "absl/strings/match.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/strip.h"
#include "server/base/descriptor.h"

namespace unmix::server {

absl::StatusOr<ListenAddress> ParseListenAddress(const char* flag,
                                                 const std::string& address) {
  if (absl::StartsWith(address, "unix:"))
    return ListenAddress{address, "", 0, true};
  const size_t colon = address.rfind(':');
  uint32_t port = 0;
  if (colon == 0 || colon == std::string::npos ||
      !absl::SimpleAtoi(address.substr(colon + 1), &port) ||
      port > UINT16_MAX) {
    return absl::InvalidArgumentError(
        absl::StrCat(flag, " is \"", address,
                     "\" but must be HOST:PORT, with a port from 0 to 65535, "
                     "or unix:PATH."));
  }
  const std::string host = address.substr(0, colon);
  in_addr ipv4 = {};
  const bool in_loopback_range = inet_pton(AF_INET, host.c_str(), &ipv4) == 1 &&
                                 ntohl(ipv4.s_addr) >> 24 == 127;
  return ListenAddress{
      address, host, static_cast<int>(port),
      in_loopback_range || host == "localhost" || host == "[::1]"};
}

bool IsLiveSocket(const std::string& address) {
  absl::string_view path = address;
  sockaddr_un socket_address = {AF_UNIX, {}};
  if (!absl::ConsumePrefix(&path, "unix:") ||
      path.size() >= sizeof(socket_address.sun_path))
    return false;
  path.copy(socket_address.sun_path, path.size());
  const Descriptor probe(socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0));
  return connect(probe.get(), reinterpret_cast<sockaddr*>(&socket_address),
                 sizeof(socket_address)) == 0;
}

absl::Status CannotListenError(const char* flag, const ListenAddress& address) {
  return absl::UnavailableError(absl::StrCat(
      "cannot listen on ", address.text,
      ". If another program has that address, choose a free one with ", flag,
      "."));
}

}  // namespace unmix::server
