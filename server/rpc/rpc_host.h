#ifndef UNMIX_SERVER_RPC_RPC_HOST_H_
#define UNMIX_SERVER_RPC_RPC_HOST_H_

#include "absl/functional/function_ref.h"
#include "core/base/status_macros.h"
#include "grpcpp/server_context.h"
#include "server/api/handlers.h"
#include "server/rpc/stall_watchdog.h"

namespace unmix::server {

// What every gRPC method does around its handler.
struct RpcHost {
  // Takes the call through the gate, and turns its outcome into gRPC's.
  grpc::Status Serve(grpc::ServerContext& context, const char* method,
                     bool is_stream,
                     absl::FunctionRef<absl::Status(Call&)> work) const;

  template <typename Request, typename Response>
  grpc::Status Unary(
      grpc::ServerContext& context, const char* method,
      absl::StatusOr<Response> (Handlers::*handler)(Call&, const Request&),
      const Request& request, Response& response) const {
    return Serve(
        context, method, /*is_stream=*/false, [&](Call& call) -> absl::Status {
          call.NoteResource(request);
          UNMIX_ASSIGN_OR_RETURN(response, (handlers.*handler)(call, request));
          call.NoteResource(response);
          return absl::OkStatus();
        });
  }

  Gate& gate;
  Handlers& handlers;
  StallWatchdog& watchdog;
};

}  // namespace unmix::server

#endif  // UNMIX_SERVER_RPC_RPC_HOST_H_
