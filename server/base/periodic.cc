#include "server/base/periodic.h"

#include <utility>

#include "server/base/errors.h"
#include "server/base/log.h"

namespace unmix::server {

Periodic::Periodic(absl::Duration pause,
                   std::function<absl::Status(const Context&)> chore)
    : thread_([this, pause, chore = std::move(chore)] {
        while (!ending_) {
          const absl::Status status =
              CatchExceptions([&] { return chore(*this); });
          if (!status.ok()) LogError(status.message());
          std::unique_lock lock(mutex_);
          ended_.wait_for(lock, absl::ToChronoMilliseconds(pause),
                          [&] { return ending_.load(); });
        }
      }) {}

Periodic::~Periodic() {
  {
    const std::lock_guard lock(mutex_);
    ending_ = true;
  }
  ended_.notify_all();
  thread_.join();
}

}  // namespace unmix::server
