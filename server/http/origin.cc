#include "server/http/origin.h"

#include <arpa/inet.h>

#include <algorithm>

#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "core/base/errors.h"
#include "server/base/errors.h"

namespace unmix::server {

absl::Status CheckSameOrigin(const HttpRequest& request) {
  const std::string origin = request.Header("origin");
  const std::string host = request.Header("host");
  // "none" is an address that the user typed. Images and scripts send this
  // header, but no Origin.
  const std::string site = request.Header("sec-fetch-site");
  // Either scheme will do, as a proxy may have ended the TLS.
  if ((origin.empty() || absl::EqualsIgnoreCase(origin, "http://" + host) ||
       absl::EqualsIgnoreCase(origin, "https://" + host)) &&
      (site.empty() || site == "same-origin" || site == "none")) {
    return absl::OkStatus();
  }
  return ApiError(v1::FOREIGN_ORIGIN,
                  "a web page from elsewhere cannot call this server. Call it "
                  "from a program. A proxy must pass the Host header on.");
}

absl::Status CheckKnownHost(const HttpRequest& request,
                            const std::vector<std::string>& names) {
  const std::string header = request.Header("host");
  const std::string host = header.substr(0, header.find(':'));
  in_addr address = {};
  if (host.empty() || host.front() == '[' ||
      inet_pton(AF_INET, host.c_str(), &address) == 1 ||
      absl::EqualsIgnoreCase(host, "localhost") ||
      std::ranges::any_of(names, [&](const std::string& name) {
        return absl::EqualsIgnoreCase(host, name);
      })) {
    return absl::OkStatus();
  }
  return ApiError(
      v1::FOREIGN_ORIGIN,
      absl::StrCat(
          "a server without authentication does not answer to the name ",
          Quoted(host),
          ". Use its address, or have the operator add the name with "
          "--http-host."));
}

}  // namespace unmix::server
