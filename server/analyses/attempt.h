// What every executor does around an attempt at a job.

#ifndef UNMIX_SERVER_ANALYSES_ATTEMPT_H_
#define UNMIX_SERVER_ANALYSES_ATTEMPT_H_

#include "absl/functional/function_ref.h"
#include "absl/status/statusor.h"
#include "core/base/context.h"
#include "server/store/store.h"

namespace unmix::server {

// Verifies the job's inputs, and calls `run` with them and with its task
// outputs, which may grow as far as the owner's quota allows. If a task's
// output turns out to be damaged, `run` is called again, and finds it missing.
absl::StatusOr<JobResult> RunAttempt(
    const v1::Job& job, Store& store, const Context& context,
    absl::FunctionRef<absl::StatusOr<JobResult>(const JobInputs&, TaskOutputs&)>
        run);

}  // namespace unmix::server

#endif  // UNMIX_SERVER_ANALYSES_ATTEMPT_H_
