#ifndef UNMIX_SERVER_JOBS_SCHEDULER_H_
#define UNMIX_SERVER_JOBS_SCHEDULER_H_

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "absl/status/status.h"
#include "server/store/queue_store.h"

namespace unmix::server {

struct Capacity {
  int workers = 1;
  // For all running jobs together.
  int64_t memory_bytes = 0;
  // 0 means no limit.
  int max_running_per_user = 0;
};

// Fails, with the figures, if `bytes` would not fit even an idle server.
absl::Status CheckEverFits(const Capacity& capacity, int64_t bytes);

// Decides which job starts next, and keeps account of workers and memory. Not
// thread-safe.
//
// The turn goes to the user with the fewest running jobs, and among those to
// the one whose last turn is longest ago. If that job must wait for memory,
// others pass it only as far as they leave it room once the jobs ahead of it
// have ended. So small jobs keep moving, and a large one is not starved.
class Scheduler {
 public:
  explicit Scheduler(const Capacity& capacity) : capacity_(capacity) {}

  bool has_idle_worker() const { return running() < capacity_.workers; }
  int running() const { return static_cast<int>(running_.size()); }
  int64_t reserved_bytes() const { return reserved_bytes_; }

  // Of each user's next job, the one that can start now. It counts as running
  // until Finish(). A last attempt runs alone, so that a job which kills the
  // server takes no other with it.
  std::optional<WaitingJob> Start(std::vector<WaitingJob> heads);
  void Finish(const std::string& job);

  // Changes what is reserved for a running job, if there is room.
  bool Resize(const std::string& job, int64_t bytes);

  // Memory for work that is no job, if there is room.
  bool Borrow(int64_t bytes);
  void GiveBack(int64_t bytes) { reserved_bytes_ -= bytes; }

 private:
  struct Slot {
    WaitingJob job;
    // Whether it started while a job before it was waiting for memory.
    bool passed = false;
  };

  int RunningOf(const std::string& user) const;

  const Capacity capacity_;
  std::map<std::string, Slot> running_;
  int64_t reserved_bytes_ = 0;
  uint64_t turns_ = 0;
  std::map<std::string, uint64_t> last_turns_;
};

}  // namespace unmix::server

#endif  // UNMIX_SERVER_JOBS_SCHEDULER_H_
