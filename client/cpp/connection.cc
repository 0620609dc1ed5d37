#include "client/cpp/connection.h"

#include <thread>

#include "absl/strings/cord.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "grpcpp/create_channel.h"
#include "proto/rpc_error.h"

namespace unmix::client {
namespace {

constexpr absl::string_view kReasonPayload = "unmix/reason";

std::shared_ptr<grpc::Channel> NewChannel(const std::string& address) {
  grpc::ChannelArguments arguments;
  // A watch can be silent for hours, which must not look like a lost server.
  arguments.SetInt(GRPC_ARG_KEEPALIVE_TIME_MS, 30'000);
  arguments.SetInt(GRPC_ARG_HTTP2_MAX_PINGS_WITHOUT_DATA, 0);
  arguments.SetInt(GRPC_ARG_INITIAL_RECONNECT_BACKOFF_MS, 100);
  arguments.SetInt(GRPC_ARG_MAX_RECONNECT_BACKOFF_MS, 2'000);
  // Or a new client would inherit another's back-off.
  arguments.SetInt(GRPC_ARG_USE_LOCAL_SUBCHANNEL_POOL, 1);
  // A site's http_proxy cannot reach this machine's loopback.
  for (const char* loopback : {"127.", "localhost:", "[::1]:"}) {
    if (absl::StartsWith(address, loopback))
      arguments.SetInt(GRPC_ARG_ENABLE_HTTP_PROXY, 0);
  }
  return grpc::CreateCustomChannel(address, grpc::InsecureChannelCredentials(),
                                   arguments);
}

// Unmix itself never answers a live client with the last two. They are gRPC's,
// for a call that meets a server's shutdown or a connection's reset.
bool IsLostServer(const grpc::Status& status) {
  return status.error_code() == grpc::StatusCode::UNAVAILABLE ||
         status.error_code() == grpc::StatusCode::CANCELLED ||
         status.error_code() == grpc::StatusCode::UNKNOWN;
}

}  // namespace

absl::Status ToStatus(const v1::Error& error) {
  absl::Status status(static_cast<absl::StatusCode>(error.code()),
                      error.message());
  status.SetPayload(kReasonPayload,
                    absl::Cord(v1::ErrorReason_Name(error.reason())));
  return status;
}

v1::ErrorReason ReasonOf(const absl::Status& status) {
  v1::ErrorReason reason = v1::ERROR_REASON_UNSPECIFIED;
  v1::ErrorReason_Parse(
      std::string(status.GetPayload(kReasonPayload).value_or(absl::Cord())),
      &reason);
  return reason;
}

Connection::Connection(const std::string& address, const ClientOptions& options)
    : address_(address),
      options_(options),
      channel_(NewChannel(address)),
      files_(channel_),
      jobs_(channel_) {}

absl::Status Connection::Call(
    absl::FunctionRef<grpc::Status(grpc::ClientContext&)> attempt) {
  using Clock = std::chrono::steady_clock;
  uint64_t answers_before = 0;
  Clock::time_point give_up;
  while (true) {
    grpc::ClientContext call;
    const grpc::Status status = attempt(call);
    if (!IsLostServer(status)) {
      NoteAnswer();
      return ToStatus(wire::FromGrpcStatus(status));
    }
    if (const uint64_t answers = answers_; answers != answers_before) {
      answers_before = answers;
      give_up = Clock::now() + options_.reconnect_time;
    }
    if (Clock::now() >= give_up) {
      return absl::UnavailableError(
          absl::StrCat("cannot reach a server at ", address_,
                       ". Check the address, and that unmixd is running. (",
                       status.error_message(), ")"));
    }
    // Waiting on the channel also lets gRPC notice that it has reconnected.
    if (channel_->WaitForConnected(std::chrono::system_clock::now() +
                                   std::chrono::seconds(1))) {
      std::this_thread::sleep_for(std::chrono::milliseconds(50));
    }
  }
}

}  // namespace unmix::client
