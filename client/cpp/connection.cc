#include "client/cpp/connection.h"

#include <arpa/inet.h>

#include <algorithm>
#include <thread>

#include "absl/strings/ascii.h"
#include "absl/strings/cord.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "grpcpp/create_channel.h"
#include "proto/rpc_error.h"

namespace unmix::client {
namespace {

constexpr absl::string_view kReasonPayload = "unmix/reason";

bool IsUnixSocket(const std::string& address) {
  return absl::StartsWith(address, "unix:");
}

bool IsOnThisMachine(const std::string& address) {
  const std::string host = address.substr(0, address.rfind(':'));
  in_addr ipv4 = {};
  return IsUnixSocket(address) || host == "localhost" || host == "[::1]" ||
         (inet_pton(AF_INET, host.c_str(), &ipv4) == 1 &&
          ntohl(ipv4.s_addr) >> 24 == 127);
}

bool UsesTls(const std::string& address, const ClientOptions& options) {
  if (IsUnixSocket(address) || options.plaintext) return false;
  return options.tls || !options.tls_ca.empty() || !options.tls_cert.empty() ||
         (!options.token.empty() && !IsOnThisMachine(address));
}

// gRPC would abort on either.
absl::Status CheckCredentials(const ClientOptions& options) {
  if (!std::ranges::all_of(options.token, absl::ascii_isgraph)) {
    return absl::UnauthenticatedError(
        "the token holds spaces or other characters that no token has. Copy it "
        "again.");
  }
  if (options.tls_cert.empty() != options.tls_key.empty())
    return absl::UnauthenticatedError(
        "a client certificate and its key go together. Give both.");
  return absl::OkStatus();
}

std::shared_ptr<grpc::Channel> NewChannel(const std::string& address,
                                          const ClientOptions& options) {
  grpc::ChannelArguments arguments;
  // A watch can be silent for hours, which must not look like a lost server.
  arguments.SetInt(GRPC_ARG_KEEPALIVE_TIME_MS, 30'000);
  arguments.SetInt(GRPC_ARG_HTTP2_MAX_PINGS_WITHOUT_DATA, 0);
  arguments.SetInt(GRPC_ARG_INITIAL_RECONNECT_BACKOFF_MS, 100);
  arguments.SetInt(GRPC_ARG_MAX_RECONNECT_BACKOFF_MS, 2'000);
  // Or a new client would inherit another's back-off.
  arguments.SetInt(GRPC_ARG_USE_LOCAL_SUBCHANNEL_POOL, 1);
  // A site's http_proxy cannot reach this machine's loopback.
  if (IsOnThisMachine(address)) arguments.SetInt(GRPC_ARG_ENABLE_HTTP_PROXY, 0);
  return grpc::CreateCustomChannel(
      address,
      UsesTls(address, options) && CheckCredentials(options).ok()
          ? grpc::SslCredentials(
                {options.tls_ca, options.tls_key, options.tls_cert})
          : grpc::InsecureChannelCredentials(),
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
      channel_(NewChannel(address, options)),
      files_(channel_),
      jobs_(channel_),
      users_(channel_) {}

void Connection::AddToken(grpc::ClientContext& call) const {
  if (!options_.token.empty())
    call.AddMetadata("authorization", "Bearer " + options_.token);
}

absl::Status Connection::Call(
    absl::FunctionRef<grpc::Status(grpc::ClientContext&)> attempt) {
  using Clock = std::chrono::steady_clock;
  if (absl::Status status = CheckCredentials(options_); !status.ok())
    return status;
  if (absl::StartsWith(address_, "http://") ||
      absl::StartsWith(address_, "https://"))
    return absl::UnavailableError(
        absl::StrCat(address_,
                     " is a URL. Give HOST:PORT of the server's gRPC port, not "
                     "its HTTP gateway."));
  uint64_t answers_before = 0;
  Clock::time_point give_up;
  while (true) {
    grpc::ClientContext call;
    AddToken(call);
    const grpc::Status status = attempt(call);
    absl::Status outcome = ToStatus(wire::FromGrpcStatus(status));
    if (!IsLostServer(status)) {
      NoteAnswer();
      return outcome;
    }
    // Then the address is right, and worth waiting at.
    const bool store_is_away = ReasonOf(outcome) == v1::STORE_UNAVAILABLE;
    if (store_is_away && answers_ == 0) NoteAnswer();
    if (const uint64_t answers = answers_; answers != answers_before) {
      answers_before = answers;
      give_up = Clock::now() + options_.reconnect_time;
    }
    if (Clock::now() >= give_up) {
      if (store_is_away) return outcome;
      return absl::UnavailableError(
          absl::StrCat("cannot reach a server at ", address_,
                       UsesTls(address_, options_)
                           ? " over TLS. Check the address, that unmixd is "
                             "running with TLS, and that its certificate is "
                             "for this name and from a trusted authority, and "
                             "any key of yours is its certificate's. ("
                           : ". Check the address, that unmixd is running, and "
                             "whether it needs TLS. (",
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
