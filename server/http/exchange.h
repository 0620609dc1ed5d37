// What the HTTP listener and the gateway pass each other.

#ifndef UNMIX_SERVER_HTTP_EXCHANGE_H_
#define UNMIX_SERVER_HTTP_EXCHANGE_H_

#include <cstdint>
#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"

namespace unmix::server {

using HttpFields = std::vector<std::pair<std::string, std::string>>;

// All but the body.
struct HttpRequest {
  // Empty if it is absent. `name` is in lower case.
  std::string Header(const std::string& name) const {
    const auto header = headers.find(name);
    return header == headers.end() ? "" : header->second;
  }

  std::string verb;
  // These two are decoded.
  std::string path;
  HttpFields query;
  std::map<std::string, std::string> headers;
  std::string peer;
  // See Arrival.
  std::string certificate_name;
  std::function<bool()> has_left;
};

struct HttpResponse {
  int status = 200;
  HttpFields headers = {};
  std::string body = {};
  // If set, it gives what follows `body`, piece by piece, and then an empty
  // piece. It may block. An error breaks the connection.
  std::function<absl::StatusOr<std::string>()> more = nullptr;
  // Of `body` and all the pieces, if it is known.
  std::optional<int64_t> length = std::nullopt;
};

// One request on its way to a response. It lives until that has been sent, or
// the connection is lost, and is used by one thread at a time.
class HttpExchange {
 public:
  virtual ~HttpExchange() = default;

  // Whether the response is settled, whatever the rest of the body may be.
  virtual bool refused() const = 0;
  virtual void Receive(absl::string_view piece) = 0;
  virtual HttpResponse Respond() = 0;
};

using HttpHandler = std::function<std::unique_ptr<HttpExchange>(HttpRequest)>;

}  // namespace unmix::server

#endif  // UNMIX_SERVER_HTTP_EXCHANGE_H_
