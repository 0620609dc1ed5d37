#ifndef UNMIX_SERVER_JOBS_JOB_CONTEXT_H_
#define UNMIX_SERVER_JOBS_JOB_CONTEXT_H_

#include <atomic>
#include <functional>
#include <string>
#include <utility>

#include "absl/synchronization/mutex.h"
#include "absl/time/time.h"
#include "core/base/context.h"
#include "server/jobs/thread_pool.h"
#include "unmix/v1/jobs.pb.h"

namespace unmix::server {

// The Context of a running job.
class JobContext : public Context {
 public:
  // `publish` gets the start of each stage and then a few reports a second, one
  // call at a time.
  JobContext(ThreadPool& pool, int max_threads,
             std::function<void(const v1::Progress&)> publish)
      : pool_(pool), max_threads_(max_threads), publish_(std::move(publish)) {}

  void Cancel() { cancelled_ = true; }

  bool cancelled() const override { return cancelled_; }
  absl::Status ParallelFor(size_t count,
                           absl::FunctionRef<void(size_t)> body) override;

 private:
  void OnProgress(const Progress& progress) override;

  ThreadPool& pool_;
  const int max_threads_;
  const std::function<void(const v1::Progress&)> publish_;
  std::atomic<bool> cancelled_ = false;
  absl::Mutex mutex_;
  v1::Progress published_ ABSL_GUARDED_BY(mutex_);
  absl::Time published_at_ ABSL_GUARDED_BY(mutex_);
};

}  // namespace unmix::server

#endif  // UNMIX_SERVER_JOBS_JOB_CONTEXT_H_
