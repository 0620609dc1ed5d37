// Internal to the client library.

#ifndef UNMIX_CLIENT_CPP_CONNECTION_H_
#define UNMIX_CLIENT_CPP_CONNECTION_H_

#include <atomic>
#include <memory>
#include <string>

#include "absl/functional/function_ref.h"
#include "client/cpp/client.h"
#include "grpcpp/client_context.h"
#include "unmix/v1/files.grpc.pb.h"
#include "unmix/v1/jobs.grpc.pb.h"
#include "unmix/v1/users.grpc.pb.h"

namespace unmix::client {

absl::Status ToStatus(const v1::Error& error);

class Connection {
 public:
  Connection(const std::string& address, const ClientOptions& options);

  v1::FileService::Stub& files() { return files_; }
  v1::JobService::Stub& jobs() { return jobs_; }
  v1::UserService::Stub& users() { return users_; }

  // Call() does this for the context that it gives.
  void AddToken(grpc::ClientContext& call) const;

  // Makes the call, and makes it again while the server is away. `attempt` must
  // be safe to repeat.
  absl::Status Call(
      absl::FunctionRef<grpc::Status(grpc::ClientContext&)> attempt);

  template <typename Stub, typename Request, typename Response>
  absl::StatusOr<Response> Unary(
      Stub& stub,
      grpc::Status (Stub::*method)(grpc::ClientContext*, const Request&,
                                   Response*),
      const Request& request) {
    Response response;
    const absl::Status status = Call([&](grpc::ClientContext& call) {
      return (stub.*method)(&call, request, &response);
    });
    if (!status.ok()) return status;
    return response;
  }

  // For streams to call on each message, as a sign that the server is there.
  void NoteAnswer() { ++answers_; }

 private:
  const std::string address_;
  const ClientOptions options_;
  const std::shared_ptr<grpc::Channel> channel_;
  v1::FileService::Stub files_;
  v1::JobService::Stub jobs_;
  v1::UserService::Stub users_;
  std::atomic<uint64_t> answers_ = 0;
};

}  // namespace unmix::client

#endif  // UNMIX_CLIENT_CPP_CONNECTION_H_
