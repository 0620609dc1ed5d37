#ifndef UNMIX_SERVER_HTTP_GATEWAY_H_
#define UNMIX_SERVER_HTTP_GATEWAY_H_

#include "server/http/exchange.h"
#include "server/http/routes.h"

namespace unmix::server {

// Serves AllRoutes(), through the same gate and handlers as gRPC.
HttpHandler NewGateway(GatewayHost host);

}  // namespace unmix::server

#endif  // UNMIX_SERVER_HTTP_GATEWAY_H_
