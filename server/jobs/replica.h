#ifndef UNMIX_SERVER_JOBS_REPLICA_H_
#define UNMIX_SERVER_JOBS_REPLICA_H_

#include <atomic>
#include <chrono>

#include "absl/time/time.h"
#include "server/base/periodic.h"
#include "server/jobs/job_queue.h"

namespace unmix::server {

// What a server does because others share its store: it shows that it is alive,
// follows their changes, and takes over from those that have fallen silent.
class Replica {
 public:
  // The references must outlive it.
  Replica(Store& store, JobQueue& queue, absl::Duration takeover_time);

 private:
  using Clock = std::chrono::steady_clock;

  absl::Status Renew();
  absl::Status Follow();
  absl::Status Review();

  Store& store_;
  JobQueue& queue_;
  const Clock::duration takeover_time_;
  // Since when its renewals have been unbroken, and the last of them.
  std::atomic<Clock::time_point> in_touch_since_ = Clock::now();
  std::atomic<Clock::time_point> renewed_ = Clock::now();

  // Apart, so that no wait for a turn at writing holds up a renewal.
  Periodic renewing_;
  Periodic following_;
  Periodic reviewing_;
};

}  // namespace unmix::server

#endif  // UNMIX_SERVER_JOBS_REPLICA_H_
