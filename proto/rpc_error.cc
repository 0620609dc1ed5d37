#include "proto/rpc_error.h"

#include "rpc_status.pb.h"

namespace unmix::wire {
namespace {

constexpr char kErrorInfoType[] = "type.googleapis.com/google.rpc.ErrorInfo";
constexpr char kDomain[] = "unmix";

}  // namespace

grpc::Status ToGrpcStatus(const v1::Error& error) {
  RpcStatus status;
  status.set_code(error.code());
  status.set_message(error.message());
  if (error.reason() != v1::ERROR_REASON_UNSPECIFIED) {
    ErrorInfo info;
    info.set_reason(v1::ErrorReason_Name(error.reason()));
    info.set_domain(kDomain);
    google::protobuf::Any& detail = *status.add_details();
    detail.set_type_url(kErrorInfoType);
    detail.set_value(info.SerializeAsString());
  }
  return {static_cast<grpc::StatusCode>(error.code()), error.message(),
          status.SerializeAsString()};
}

v1::Error FromGrpcStatus(const grpc::Status& status) {
  v1::Error error;
  error.set_code(status.error_code());
  error.set_message(status.error_message());
  RpcStatus details;
  if (!details.ParseFromString(status.error_details())) return error;
  for (const google::protobuf::Any& detail : details.details()) {
    ErrorInfo info;
    v1::ErrorReason reason = v1::ERROR_REASON_UNSPECIFIED;
    if (detail.type_url() == kErrorInfoType &&
        info.ParseFromString(detail.value()) && info.domain() == kDomain &&
        v1::ErrorReason_Parse(info.reason(), &reason)) {
      error.set_reason(reason);
    }
  }
  return error;
}

}  // namespace unmix::wire
