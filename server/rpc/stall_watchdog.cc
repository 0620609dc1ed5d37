#include "server/rpc/stall_watchdog.h"

#include "absl/cleanup/cleanup.h"

namespace unmix::server {

StallWatchdog::StallWatchdog(absl::Duration limit)
    : limit_(absl::ToChronoNanoseconds(limit)),
      patrol_(limit / 8, [this](const Context& /*context*/) {
        const MutexLock lock(mutex_);
        for (const auto& [call, deadline] : deadlines_) {
          if (deadline < Clock::now()) call->TryCancel();
        }
        return absl::OkStatus();
      }) {}

bool StallWatchdog::Guard(grpc::ServerContext& call,
                          absl::FunctionRef<bool()> transfer) {
  {
    const MutexLock lock(mutex_);
    deadlines_[&call] = Clock::now() + limit_;
  }
  const absl::Cleanup done = [&] {
    const MutexLock lock(mutex_);
    deadlines_.erase(&call);
  };
  return transfer();
}

}  // namespace unmix::server
