#ifndef UNMIX_SERVER_JOBS_EXECUTOR_H_
#define UNMIX_SERVER_JOBS_EXECUTOR_H_

#include <cstdint>
#include <functional>

#include "absl/status/statusor.h"
#include "absl/time/time.h"
#include "core/base/context.h"
#include "server/store/job_store.h"
#include "server/store/queue_store.h"
#include "server/store/user.h"
#include "unmix/v1/jobs.pb.h"

namespace unmix::server {

// One attempt at a job, and what the queue gives it to work with.
struct Execution {
  const ClaimedJob& claimed;
  Context& context;
  // The context is cancelled when this has passed.
  absl::Duration time_limit;
  // Asks for another amount of memory than the job was admitted with. An error
  // must end the attempt.
  std::function<absl::Status(int64_t)> reserve_memory;
};

// Does the work of jobs. This is all that the queue knows of the analyses, and
// of where they run. Implementations must be thread-safe.
class Executor {
 public:
  virtual ~Executor() = default;

  // If not, a worker only waits for its job, which takes no memory here.
  virtual bool runs_here() const = 0;

  // Checks the job's analysis as far as can be done without reading the inputs
  // through.
  virtual absl::StatusOr<JobNeeds> Check(const User& user,
                                         const v1::Job& job) = 0;

  // Nothing is visible to clients until the caller stores the result.
  virtual absl::StatusOr<JobResult> Run(const Execution& execution) = 0;

  // Runs a task of another server's job, unless that has done it. It is called
  // only if runs_here().
  virtual absl::Status Help(const TakenTask& /*taken*/, Context& /*context*/) {
    return absl::UnimplementedError("this executor runs no single tasks");
  }
};

}  // namespace unmix::server

#endif  // UNMIX_SERVER_JOBS_EXECUTOR_H_
