// Every call, by gRPC or by HTTP, comes in here: it is authenticated, counted
// against its user's limit, and at its end audited and measured.

#ifndef UNMIX_SERVER_API_GATE_H_
#define UNMIX_SERVER_API_GATE_H_

#include <functional>
#include <map>
#include <memory>
#include <string>

#include "absl/status/statusor.h"
#include "absl/time/time.h"
#include "core/base/context.h"
#include "core/base/mutex.h"
#include "google/protobuf/message.h"
#include "server/api/audit_log.h"
#include "server/base/metrics.h"
#include "server/store/token_store.h"

namespace unmix::server {

// What the transport knows of a call.
struct Arrival {
  std::string protocol;
  // The name of an RPC, never a client's own text.
  std::string method;
  // Whether it may stay open for long.
  bool is_stream = false;
  std::string peer;
  // The header of that name.
  std::string authorization;
  // The common name of a client certificate that has been verified.
  std::string certificate_name;
  // Whether the client has gone. It must be thread-safe.
  std::function<bool()> has_left;
  // An error if the transport has already found a reason to refuse it.
  absl::Status objection = absl::OkStatus();
};

class Gate;

// A call that the gate has let in. Handlers take one, so none can be reached
// around the gate. It is cancelled when its client leaves.
class Call : public Context {
 public:
  // One that was never ended counts as cancelled.
  ~Call() override;

  const User& user() const { return user_; }
  bool cancelled() const override { return arrival_.has_left(); }

  // For streams, which must not outlive their token by more than a moment.
  absl::Status CheckStillAuthenticated();

  // Takes the job or file that the call is about from a request or a response.
  void NoteResource(const google::protobuf::Message& message);

  // Only the first outcome counts.
  void End(const absl::Status& outcome);

 private:
  friend class Gate;

  Call(Gate& gate, Arrival arrival);

  absl::Status Authenticate();

  Gate& gate_;
  const Arrival arrival_;
  const absl::Time start_;
  absl::Time last_check_ = start_;
  User user_;
  std::string token_id_;
  std::string resource_;
  bool authenticated_ = false;
  bool counted_ = false;
  bool ended_ = false;
};

// Thread-safe.
class Gate {
 public:
  // The references must outlive it, and it its calls.
  Gate(TokenStore& tokens, AuditLog& audit, Metrics& metrics,
       int max_streams_per_user)
      : tokens_(tokens),
        audit_(audit),
        metrics_(metrics),
        max_streams_per_user_(max_streams_per_user) {}

  absl::StatusOr<std::unique_ptr<Call>> Admit(Arrival arrival);

 private:
  friend class Call;

  absl::Status CountIn(const std::string& user, bool is_stream);
  void CountOut(const std::string& user);

  TokenStore& tokens_;
  AuditLog& audit_;
  Metrics& metrics_;
  const int max_streams_per_user_;
  Mutex mutex_;
  std::map<std::string, int> open_by_user_ ABSL_GUARDED_BY(mutex_);
  int open_ ABSL_GUARDED_BY(mutex_) = 0;
};

}  // namespace unmix::server

#endif  // UNMIX_SERVER_API_GATE_H_
