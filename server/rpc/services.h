#ifndef UNMIX_SERVER_RPC_SERVICES_H_
#define UNMIX_SERVER_RPC_SERVICES_H_

#include <memory>
#include <vector>

#include "grpcpp/impl/service_type.h"
#include "server/rpc/rpc_host.h"

namespace unmix::server {

// All of unmix.v1. `host` must outlive them.
std::vector<std::unique_ptr<grpc::Service>> NewServices(const RpcHost& host);

}  // namespace unmix::server

#endif  // UNMIX_SERVER_RPC_SERVICES_H_
