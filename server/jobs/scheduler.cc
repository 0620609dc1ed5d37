#include "server/jobs/scheduler.h"

#include <algorithm>
#include <utility>

#include "absl/strings/str_cat.h"
#include "server/base/errors.h"
#include "server/base/quantities.h"

namespace unmix::server {

absl::Status CheckEverFits(const Capacity& capacity, int64_t bytes) {
  if (bytes <= capacity.memory_bytes) return absl::OkStatus();
  return ApiError(
      v1::MEMORY_LIMIT_EXCEEDED,
      absl::StrCat(
          "this needs about ", FormatBytes(bytes),
          " of memory, and the server has ", FormatBytes(capacity.memory_bytes),
          " for all jobs together. Use a smaller input, a lower rank or fewer "
          "threads, or a server with more (--memory, UNMIXD_MEMORY)."));
}

std::optional<WaitingJob> Scheduler::Start(std::vector<WaitingJob> heads) {
  if (!has_idle_worker()) return std::nullopt;
  std::ranges::stable_sort(heads, {}, [&](const WaitingJob& job) {
    return std::pair(RunningOf(job.owner), last_turns_[job.owner]);
  });
  int64_t room = capacity_.memory_bytes - reserved_bytes_;
  bool passing = false;
  for (WaitingJob& job : heads) {
    // It was put back, and its worker is still on the way out.
    if (running_.contains(job.name)) continue;
    if (capacity_.max_running_per_user > 0 &&
        RunningOf(job.owner) >= capacity_.max_running_per_user)
      continue;
    job.memory_bytes = job.last_attempt
                           ? capacity_.memory_bytes
                           : std::max<int64_t>(job.memory_bytes, 1);
    if (job.memory_bytes <= room) {
      last_turns_[job.owner] = ++turns_;
      reserved_bytes_ += job.memory_bytes;
      running_[job.name] = {job, passing};
      return job;
    }
    if (std::exchange(passing, true)) continue;
    int64_t beside = capacity_.memory_bytes - job.memory_bytes;
    for (const auto& [name, slot] : running_)
      beside -= slot.passed ? slot.job.memory_bytes : 0;
    room = std::min(room, beside);
  }
  return std::nullopt;
}

void Scheduler::Finish(const std::string& job) {
  reserved_bytes_ -= running_.at(job).job.memory_bytes;
  running_.erase(job);
}

bool Scheduler::Resize(const std::string& job, int64_t bytes) {
  WaitingJob& running = running_.at(job).job;
  if (running.last_attempt) return true;
  if (!Borrow(bytes - running.memory_bytes)) return false;
  running.memory_bytes = bytes;
  return true;
}

bool Scheduler::Borrow(int64_t bytes) {
  if (bytes > capacity_.memory_bytes - reserved_bytes_) return false;
  reserved_bytes_ += bytes;
  return true;
}

int Scheduler::RunningOf(const std::string& user) const {
  return static_cast<int>(std::ranges::count(
      running_, user,
      [](const auto& entry) { return entry.second.job.owner; }));
}

}  // namespace unmix::server
