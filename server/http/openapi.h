#ifndef UNMIX_SERVER_HTTP_OPENAPI_H_
#define UNMIX_SERVER_HTTP_OPENAPI_H_

#include <string>

namespace unmix::server {

// OpenAPI 3.0 for AllRoutes(), with the comments of the .proto files.
std::string OpenApiDescription();

}  // namespace unmix::server

#endif  // UNMIX_SERVER_HTTP_OPENAPI_H_
