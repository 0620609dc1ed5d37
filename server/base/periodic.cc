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
          const auto deadline =
              CondVar::Clock::now() + absl::ToChronoMilliseconds(pause);
          const MutexLock lock(mutex_);
          while (!ending_) {
            if (!ended_.WaitUntil(mutex_, deadline)) break;
          }
        }
      }) {}

Periodic::~Periodic() {
  {
    const MutexLock lock(mutex_);
    ending_ = true;
  }
  ended_.SignalAll();
  thread_.join();
}

}  // namespace unmix::server
