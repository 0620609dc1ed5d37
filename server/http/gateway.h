// server/http: the same API over HTTP and JSON. http_listener.h takes a
// request, routes.h finds its handler, and json_mapping.h converts what comes
// in and what goes out. It also serves the console, the OpenAPI description,
// the health checks and the metrics.

#ifndef UNMIX_SERVER_HTTP_GATEWAY_H_
#define UNMIX_SERVER_HTTP_GATEWAY_H_

#include "server/http/exchange.h"
#include "server/http/routes.h"

namespace unmix::server {

// Serves AllRoutes(), through the same gate and handlers as gRPC.
HttpHandler NewGateway(GatewayHost host);

}  // namespace unmix::server

#endif  // UNMIX_SERVER_HTTP_GATEWAY_H_
