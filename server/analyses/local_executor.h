#ifndef UNMIX_SERVER_ANALYSES_LOCAL_EXECUTOR_H_
#define UNMIX_SERVER_ANALYSES_LOCAL_EXECUTOR_H_

#include <cstdint>

#include "server/analyses/reused/library_cache.h"
#include "server/jobs/executor.h"
#include "server/jobs/scheduler.h"
#include "server/store/store.h"

namespace unmix::server {

// Runs jobs in this process, on the worker that calls it.
class LocalExecutor : public Executor {
 public:
  // The references must outlive it.
  LocalExecutor(Store& store, LibraryCache& libraries, const Capacity& capacity)
      : store_(store), libraries_(libraries), capacity_(capacity) {}

  bool runs_here() const override { return true; }
  absl::StatusOr<JobNeeds> Check(const User& user, const v1::Job& job) override;
  absl::StatusOr<JobResult> Run(const Execution& execution) override;
  absl::Status Help(const TakenTask& taken, Context& context) override;

 private:
  Store& store_;
  LibraryCache& libraries_;
  const Capacity capacity_;
};

}  // namespace unmix::server

#endif  // UNMIX_SERVER_ANALYSES_LOCAL_EXECUTOR_H_
