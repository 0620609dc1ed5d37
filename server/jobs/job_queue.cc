#include "server/jobs/job_queue.h"

#include <optional>
#include <utility>

#include "absl/cleanup/cleanup.h"
#include "absl/time/clock.h"
#include "core/base/status_macros.h"
#include "server/analyses/analysis.h"
#include "server/errors.h"
#include "server/jobs/job_request.h"
#include "server/log.h"

namespace unmix::server {

absl::Status JobQueue::Start() {
  UNMIX_ASSIGN_OR_RETURN(const int64_t queued, store_.jobs().Recover());
  for (int64_t i = 0; i < queued; ++i) ScheduleOne();
  return absl::OkStatus();
}

void JobQueue::Stop() {
  const absl::MutexLock lock(&running_mutex_);
  stopping_ = true;
  for (const auto& [name, context] : running_) context->Cancel();
  Announce();
}

absl::StatusOr<v1::Job> JobQueue::Submit(const v1::CreateJobRequest& request) {
  const v1::Job submitted = InputFieldsOf(request.job());
  // First, because the inputs of an earlier job may be gone by now.
  UNMIX_ASSIGN_OR_RETURN(
      const auto repeat,
      store_.jobs().FindRepeat(submitted, request.request_id()));
  if (repeat) return *repeat;
  UNMIX_ASSIGN_OR_RETURN(const auto input_files,
                         CheckJobRequest(submitted, store_.files()));
  UNMIX_ASSIGN_OR_RETURN(
      v1::Job job,
      store_.jobs().Create(submitted, request.request_id(), input_files));
  ScheduleOne();
  return job;
}

absl::StatusOr<v1::Job> JobQueue::Cancel(const std::string& name) {
  const absl::MutexLock lock(&running_mutex_);
  UNMIX_ASSIGN_OR_RETURN(v1::Job job, store_.jobs().Cancel(name));
  if (const auto running = running_.find(name); running != running_.end())
    running->second->Cancel();
  LogInfo(name + " cancelled");
  Announce();
  return job;
}

absl::Status JobQueue::Watch(
    const v1::WatchJobRequest& request, const Context& caller,
    absl::FunctionRef<bool(const v1::JobEvent&)> send) {
  int64_t after_number = request.after_number();
  std::optional<uint64_t> seen;
  const auto has_news = [&]() ABSL_NO_THREAD_SAFETY_ANALYSIS {
    return seen != news_;
  };
  while (true) {
    UNMIX_RETURN_IF_ERROR(caller.CheckCancelled());
    {
      const absl::ReaderMutexLock lock(&news_mutex_);
      // A vanished client shows only when asked for, hence the timeout.
      if (!news_mutex_.AwaitWithTimeout(absl::Condition(&has_news),
                                        absl::Milliseconds(500)))
        continue;
      seen = news_;
    }
    if (stopping_)
      return ApiError(v1::SERVER_STOPPING,
                      "the server is stopping. Watch again when it is back.");
    UNMIX_ASSIGN_OR_RETURN(
        const EventPage page,
        store_.jobs().ReadEvents(request.name(), after_number));
    if (page.events.empty() && page.job_ended) return absl::OkStatus();
    for (const v1::JobEvent& event : page.events) {
      if (!send(event)) return absl::CancelledError("the watcher left");
      after_number = event.number();
      // There may be more than one page holds.
      seen.reset();
    }
  }
}

void JobQueue::ScheduleOne() {
  pool_.Schedule([this] {
    const absl::Status status = CatchExceptions([this] { return RunNext(); });
    if (status.ok()) return;
    // The store failed to start a job, which must not stay queued for ever.
    LogError(status.message());
    absl::SleepFor(absl::Seconds(1));
    if (!stopping_) ScheduleOne();
  });
}

absl::Status JobQueue::RunNext() {
  absl::ReleasableMutexLock claiming(&running_mutex_);
  if (stopping_) return absl::OkStatus();
  UNMIX_ASSIGN_OR_RETURN(const std::optional<v1::Job> job,
                         store_.jobs().ClaimNext());
  if (!job) return absl::OkStatus();
  JobContext context(
      pool_, job->threads() > 0 ? job->threads() : pool_.size(),
      [&](const v1::Progress& progress) {
        // The job is worth more than its progress.
        store_.jobs().SetProgress(job->name(), progress).IgnoreError();
        Announce();
      });
  running_[job->name()] = &context;
  claiming.Release();
  const absl::Cleanup leave = [&] {
    const absl::MutexLock lock(&running_mutex_);
    running_.erase(job->name());
    Announce();
  };
  Announce();
  return Run(*job, context);
}

absl::Status JobQueue::Run(const v1::Job& job, JobContext& context) {
  JobStore& jobs = store_.jobs();
  LogInfo(job.name() + " started");
  const absl::Status outcome = CatchExceptions([&]() -> absl::Status {
    UNMIX_ASSIGN_OR_RETURN(
        const JobResult result,
        RunAnalysis(job, store_.files(), libraries_, context));
    return jobs.Succeed(job.name(), result);
  });
  // A job that the user cancelled is no longer running, so it is not requeued.
  if (context.cancelled()) return jobs.Requeue(job.name());
  LogInfo(outcome.ok()
              ? job.name() + " succeeded"
              : job.name() + " failed: " + std::string(outcome.message()));
  if (outcome.ok()) return outcome;
  // Watchers wait until this is stored, which a full disk may delay.
  for (absl::Status stored;
       !(stored = jobs.Fail(job.name(), outcome)).ok() && !stopping_;) {
    LogError(stored.message());
    absl::SleepFor(absl::Seconds(1));
  }
  return absl::OkStatus();
}

void JobQueue::Announce() {
  const absl::MutexLock lock(&news_mutex_);
  ++news_;
}

}  // namespace unmix::server
