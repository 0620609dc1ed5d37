#ifndef UNMIX_SERVER_RPC_STALL_WATCHDOG_H_
#define UNMIX_SERVER_RPC_STALL_WATCHDOG_H_

#include <chrono>
#include <map>

#include "absl/functional/function_ref.h"
#include "absl/time/time.h"
#include "core/base/mutex.h"
#include "grpcpp/server_context.h"
#include "server/base/periodic.h"

namespace unmix::server {

// gRPC's blocking reads and writes have no time limit, so a client that stops
// in the middle of a stream would keep its thread for ever. Thread-safe.
class StallWatchdog {
 public:
  explicit StallWatchdog(absl::Duration limit);

  // Returns what `transfer` does. Cancels the call if that takes too long.
  bool Guard(grpc::ServerContext& call, absl::FunctionRef<bool()> transfer);

 private:
  using Clock = std::chrono::steady_clock;

  const Clock::duration limit_;
  Mutex mutex_;
  std::map<grpc::ServerContext*, Clock::time_point> deadlines_
      ABSL_GUARDED_BY(mutex_);
  Periodic patrol_;
};

}  // namespace unmix::server

#endif  // UNMIX_SERVER_RPC_STALL_WATCHDOG_H_
