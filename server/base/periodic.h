#ifndef UNMIX_SERVER_BASE_PERIODIC_H_
#define UNMIX_SERVER_BASE_PERIODIC_H_

#include <atomic>
#include <functional>
#include <thread>

#include "absl/status/status.h"
#include "absl/time/time.h"
#include "core/base/context.h"
#include "core/base/mutex.h"

namespace unmix::server {

// Runs a chore on a thread of its own: at once, and then after each pause. Its
// errors are logged. Its context is cancelled when this is destroyed.
class Periodic : private Context {
 public:
  Periodic(absl::Duration pause,
           std::function<absl::Status(const Context&)> chore);
  ~Periodic() override;

 private:
  bool cancelled() const override { return ending_; }

  Mutex mutex_;
  CondVar ended_;
  // Set under the mutex, so that no wait misses it.
  std::atomic<bool> ending_ = false;
  std::thread thread_;
};

}  // namespace unmix::server

#endif  // UNMIX_SERVER_BASE_PERIODIC_H_
