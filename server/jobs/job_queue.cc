#include "server/jobs/job_queue.h"

#include <algorithm>
#include <chrono>
#include <utility>
#include <vector>

#include "absl/cleanup/cleanup.h"
#include "core/base/status_macros.h"
#include "server/errors.h"
#include "server/jobs/job_request.h"
#include "server/jobs/pool_context.h"
#include "server/log.h"

namespace unmix::server {
namespace {

// How often a wait asks a question that nothing announces.
constexpr auto kPollTime = std::chrono::milliseconds(50);
constexpr auto kMemoryPatience = std::chrono::milliseconds(5000);

}  // namespace

JobQueue::JobQueue(const QueueOptions& options, Store& store,
                   LibraryCache& libraries, Metrics& metrics)
    : options_(options),
      store_(store),
      metrics_(metrics),
      runner_{store,   libraries,        news_,
              metrics, options.capacity, options.max_job_time},
      scheduler_(options.capacity),
      pool_(options.capacity.workers) {}

absl::Status JobQueue::Start() {
  UNMIX_ASSIGN_OR_RETURN(const std::vector<v1::Job> interrupted,
                         store_.queue().Recover());
  for (const v1::Job& job : interrupted) {
    if (job.has_error()) {
      runner_.NoteEnd(job, job.state(), job.error());
    } else {
      LogInfo("job queued again after a crash", FieldsOf(job));
    }
  }
  dispatcher_ = std::thread(&JobQueue::Dispatch, this);
  return absl::OkStatus();
}

void JobQueue::Drain(absl::FunctionRef<bool()> give_up) {
  StopDispatching();
  std::unique_lock lock(mutex_);
  while (!interrupted_.empty() && !give_up())
    changed_.wait_for(lock, kPollTime);
}

void JobQueue::Stop() {
  StopDispatching();
  std::vector<std::string> running;
  {
    const std::lock_guard lock(mutex_);
    for (auto& [name, interrupted] : interrupted_) {
      if (!interrupted.exchange(true)) running.push_back(name);
    }
  }
  // Not left to the workers: one that is slow to stop would make this look like
  // a crash.
  for (const std::string& name : running) {
    const absl::Status status = store_.queue().Requeue(name);
    if (status.ok()) {
      LogInfo("job interrupted", {{"job", name}});
    } else {
      LogError(status.message(), {{"job", name}});
    }
  }
  news_.Close();
}

absl::StatusOr<v1::Job> JobQueue::Submit(const User& user,
                                         const v1::CreateJobRequest& request) {
  const v1::Job submitted = InputFieldsOf(request.job());
  // First, because the inputs of an earlier job may be gone by now.
  UNMIX_ASSIGN_OR_RETURN(
      const auto repeat,
      store_.jobs().FindRepeat(user, submitted, request.request_id()));
  if (repeat) return *repeat;
  UNMIX_ASSIGN_OR_RETURN(
      const JobNeeds needs,
      CheckJobRequest(user, submitted, store_.files(), pool_.size()));
  UNMIX_RETURN_IF_ERROR(CheckEverFits(options_.capacity, needs.memory_bytes));
  UNMIX_ASSIGN_OR_RETURN(
      v1::Job job,
      store_.jobs().Create(user, submitted, request.request_id(), needs));
  LogInfo("job queued", FieldsOf(job));
  const std::lock_guard lock(mutex_);
  NoteChange();
  return job;
}

absl::StatusOr<v1::Job> JobQueue::Cancel(const User& user,
                                         const std::string& name) {
  bool changed = false;
  UNMIX_ASSIGN_OR_RETURN(v1::Job job,
                         store_.jobs().Cancel(user, name, &changed));
  if (changed) runner_.NoteEnd(job, v1::Job::CANCELLED, {});
  std::unique_lock lock(mutex_);
  const auto running = interrupted_.find(name);
  const bool has_worker = running != interrupted_.end();
  if (has_worker) running->second = true;
  // It may have kept others waiting for memory.
  NoteChange();
  lock.unlock();
  // What fails to go now goes with the next sweep.
  if (!has_worker) store_.ReleaseTaskOutputs(name).IgnoreError();
  return job;
}

absl::Status JobQueue::RunBeside(
    int64_t memory_bytes, const Context& caller,
    absl::FunctionRef<absl::Status(Context&)> work) {
  UNMIX_RETURN_IF_ERROR(CheckEverFits(options_.capacity, memory_bytes));
  {
    std::unique_lock lock(mutex_);
    // Other such work ends soon, but jobs can hold the memory for hours.
    for (auto patience = kMemoryPatience;
         beside_ >= pool_.size() || !scheduler_.Borrow(memory_bytes);) {
      if (beside_ == 0 && (patience -= kPollTime) <= patience.zero())
        return ApiError(v1::QUEUE_FULL,
                        "running jobs hold the memory that this needs. Try "
                        "again when some have ended.");
      UNMIX_RETURN_IF_ERROR(caller.CheckCancelled());
      changed_.wait_for(lock, kPollTime);
    }
    ++beside_;
  }
  const absl::Cleanup leave = [&] {
    const std::lock_guard lock(mutex_);
    --beside_;
    scheduler_.GiveBack(memory_bytes);
    NoteChange();
  };
  PoolContext context(pool_, pool_.size(), [&] { return caller.cancelled(); });
  return work(context);
}

void JobQueue::UpdateMetrics() {
  if (const absl::StatusOr<int64_t> queued = store_.queue().CountQueued();
      queued.ok())
    metrics_.Set(Gauge::kQueuedJobs, *queued);
  metrics_.Set(Gauge::kWorkers, options_.capacity.workers);
  metrics_.Set(Gauge::kMemoryLimit, options_.capacity.memory_bytes);
  const std::lock_guard lock(mutex_);
  metrics_.Set(Gauge::kRunningJobs, scheduler_.running());
  metrics_.Set(Gauge::kMemoryReserved, scheduler_.reserved_bytes());
}

void JobQueue::Dispatch() {
  std::unique_lock lock(mutex_);
  while (true) {
    changed_.wait(lock, [&] {
      return !dispatching_ || (look_again_ && scheduler_.has_idle_worker());
    });
    if (!dispatching_) return;
    look_again_ = false;
    lock.unlock();
    bool more = true;
    const absl::Status status = CatchExceptions([&]() -> absl::Status {
      UNMIX_ASSIGN_OR_RETURN(more, StartNext());
      return absl::OkStatus();
    });
    if (!status.ok()) LogError(status.message());
    lock.lock();
    look_again_ |= more;
    // The store may be back soon, and the jobs must not stay queued for ever.
    if (!status.ok())
      changed_.wait_for(lock, std::chrono::seconds(1),
                        [&] { return !dispatching_; });
  }
}

absl::StatusOr<bool> JobQueue::StartNext() {
  UNMIX_ASSIGN_OR_RETURN(std::vector<WaitingJob> heads, store_.queue().Heads());
  for (const WaitingJob& head : heads) {
    // A server with more memory admitted it.
    const absl::Status fits =
        CheckEverFits(options_.capacity, head.memory_bytes);
    if (fits.ok()) continue;
    UNMIX_RETURN_IF_ERROR(runner_.Fail(head.name, fits));
    return true;
  }
  std::unique_lock lock(mutex_);
  const std::optional<WaitingJob> next = scheduler_.Start(std::move(heads));
  if (!next) return false;
  const std::atomic<bool>& interrupted = interrupted_[next->name];
  lock.unlock();

  absl::Cleanup give_up = [&] { Leave(next->name); };
  UNMIX_ASSIGN_OR_RETURN(std::optional<v1::Job> job,
                         store_.queue().Claim(next->name));
  if (!job) return true;
  news_.Announce(next->name);
  pool_.Schedule([this, claimed = *std::move(job), &interrupted] {
    Run(claimed, interrupted);
  });
  std::move(give_up).Cancel();
  return true;
}

void JobQueue::Run(const v1::Job& job, const std::atomic<bool>& interrupted) {
  const auto resize = [&](int64_t bytes) {
    const std::lock_guard lock(mutex_);
    NoteChange();
    return scheduler_.Resize(job.name(), bytes);
  };
  absl::Status status = CatchExceptions(
      [&] { return runner_.Run(job, pool_, interrupted, resize); });
  status.Update(store_.ReleaseTaskOutputs(job.name()));
  if (!status.ok()) LogError(status.message(), FieldsOf(job));
  Leave(job.name());
}

void JobQueue::Leave(const std::string& name) {
  const std::lock_guard lock(mutex_);
  scheduler_.Finish(name);
  interrupted_.erase(name);
  NoteChange();
}

void JobQueue::StopDispatching() {
  {
    const std::lock_guard lock(mutex_);
    dispatching_ = false;
    NoteChange();
  }
  if (dispatcher_.joinable()) dispatcher_.join();
}

void JobQueue::NoteChange() {
  look_again_ = true;
  changed_.notify_all();
}

}  // namespace unmix::server
