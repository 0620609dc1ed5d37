#include "server/rpc/rpc_host.h"

#include <string>

#include "grpc/grpc_security_constants.h"
#include "proto/rpc_error.h"
#include "server/base/errors.h"
#include "server/base/tls.h"

namespace unmix::server {
namespace {

Arrival ArrivalOf(const grpc::ServerContext& context, const char* method,
                  bool is_stream) {
  Arrival arrival = {
      "grpc", method, is_stream, context.peer(), "", "", [&context] {
        return context.IsCancelled();
      }};
  const auto& metadata = context.client_metadata();
  if (const auto header = metadata.find("authorization");
      header != metadata.end())
    arrival.authorization.assign(header->second.begin(), header->second.end());
  // Over TLS a browser can speak HTTP/2 to this port, with its user's
  // certificate.
  if (metadata.contains("origin"))
    arrival.objection =
        ApiError(v1::FOREIGN_ORIGIN,
                 "web pages cannot call the gRPC port. Use the HTTP gateway.");
  if (const auto peer = context.auth_context();
      peer != nullptr && peer->IsPeerAuthenticated()) {
    // gRPC's own property has only the first common name.
    const auto pem = peer->FindPropertyValues(GRPC_X509_PEM_CERT_PROPERTY_NAME);
    if (!pem.empty())
      arrival.certificate_name = SoleCommonName({pem[0].data(), pem[0].size()});
  }
  return arrival;
}

}  // namespace

grpc::Status RpcHost::Serve(grpc::ServerContext& context, const char* method,
                            bool is_stream,
                            absl::FunctionRef<absl::Status(Call&)> work) const {
  const absl::Status status = CatchExceptions([&]() -> absl::Status {
    UNMIX_ASSIGN_OR_RETURN(const auto call,
                           gate.Admit(ArrivalOf(context, method, is_stream)));
    absl::Status outcome = CatchExceptions([&] { return work(*call); });
    call->End(outcome);
    return outcome;
  });
  return status.ok() ? grpc::Status::OK : wire::ToGrpcStatus(ToProto(status));
}

}  // namespace unmix::server
