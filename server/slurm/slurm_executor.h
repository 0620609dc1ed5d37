// server/slurm: a claimed job comes in, runs on a cluster's nodes, and its
// result goes out. The executor below writes each batch of tasks into the data
// folder with batch.h, and submits it with slurm_client.h. On the node,
// batch_task.h runs one task.

#ifndef UNMIX_SERVER_SLURM_SLURM_EXECUTOR_H_
#define UNMIX_SERVER_SLURM_SLURM_EXECUTOR_H_

#include <atomic>
#include <chrono>
#include <memory>
#include <string>
#include <vector>

#include "core/base/mutex.h"
#include "server/base/periodic.h"
#include "server/jobs/executor.h"
#include "server/slurm/slurm_client.h"
#include "server/store/store.h"

namespace unmix::server {

// Runs jobs as Slurm's. The tasks of a study that are ready go as one array,
// and any other job is one task. It learns of their progress and their ends
// from the data folder, and asks Slurm only for those that have ended without a
// word, with one call for all jobs. Thread-safe.
class SlurmExecutor : public Executor {
 public:
  // The store must outlive it. `workers` are the server's.
  static absl::StatusOr<std::unique_ptr<SlurmExecutor>> Start(
      SlurmOptions options, Store& store, int workers);

  bool runs_here() const override { return false; }
  absl::StatusOr<JobNeeds> Check(const User& user, const v1::Job& job) override;
  // If it fails, it cancels what it has submitted.
  absl::StatusOr<JobResult> Run(const Execution& execution) override;

 private:
  class Driver;

  // What Slurm had at some moment after `asked`.
  struct Listing {
    std::chrono::steady_clock::time_point asked;
    std::vector<ArrayElement> elements;
  };

  SlurmExecutor(SlurmOptions options, Store& store, int workers,
                std::string prefix);

  std::string NameOf(const Attempt& attempt) const;
  absl::Status Poll();
  std::shared_ptr<const Listing> listing() const;

  const SlurmOptions options_;
  Store& store_;
  const int workers_;
  // Tells this data folder's tasks from all else that the user has in Slurm.
  const std::string prefix_;
  SlurmClient client_;
  std::atomic<int> active_jobs_ = 0;
  // The shortest time limit that Slurm would not grant.
  std::atomic<int64_t> refused_seconds_ = INT64_MAX;
  int64_t polls_ = 0;
  mutable Mutex mutex_;
  std::shared_ptr<const Listing> listing_ ABSL_GUARDED_BY(mutex_) =
      std::make_shared<Listing>();
  Periodic polling_;
};

}  // namespace unmix::server

#endif  // UNMIX_SERVER_SLURM_SLURM_EXECUTOR_H_
