// An Error as the status of a call, and back.

#ifndef UNMIX_PROTO_RPC_ERROR_H_
#define UNMIX_PROTO_RPC_ERROR_H_

#include "grpcpp/support/status.h"
#include "unmix/v1/errors.pb.h"

namespace unmix::wire {

grpc::Status ToGrpcStatus(const v1::Error& error);

v1::Error FromGrpcStatus(const grpc::Status& status);

}  // namespace unmix::wire

#endif  // UNMIX_PROTO_RPC_ERROR_H_
