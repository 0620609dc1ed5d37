// Keeps web pages from driving the server through their visitors' browsers.

#ifndef UNMIX_SERVER_HTTP_ORIGIN_H_
#define UNMIX_SERVER_HTTP_ORIGIN_H_

#include <string>
#include <vector>

#include "absl/status/status.h"
#include "server/http/exchange.h"

namespace unmix::server {

// Refuses what a browser sends for a page of another origin. Programs send
// neither of the headers that tell.
absl::Status CheckSameOrigin(const HttpRequest& request);

// A page can also become the same origin, by pointing its own domain name at
// the server's address. So without authentication the Host must be an address,
// localhost or one of `names`.
absl::Status CheckKnownHost(const HttpRequest& request,
                            const std::vector<std::string>& names);

}  // namespace unmix::server

#endif  // UNMIX_SERVER_HTTP_ORIGIN_H_
