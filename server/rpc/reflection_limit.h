#ifndef UNMIX_SERVER_RPC_REFLECTION_LIMIT_H_
#define UNMIX_SERVER_RPC_REFLECTION_LIMIT_H_

#include <memory>

#include "grpcpp/support/server_interceptor.h"

namespace unmix::server {

// gRPC serves reflection by itself, to anybody, with a thread for each stream.
// This cancels the streams beyond a few dozen.
std::unique_ptr<grpc::experimental::ServerInterceptorFactoryInterface>
NewReflectionLimit();

}  // namespace unmix::server

#endif  // UNMIX_SERVER_RPC_REFLECTION_LIMIT_H_
