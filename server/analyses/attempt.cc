#include "server/analyses/attempt.h"

#include <string>

#include "absl/time/clock.h"
#include "core/base/status_macros.h"
#include "server/analyses/analysis.h"
#include "server/analyses/reused/earlier_result.h"
#include "server/base/errors.h"
#include "server/base/log.h"

namespace unmix::server {

absl::StatusOr<JobResult> RunAttempt(
    const v1::Job& job, Store& store, const Context& context,
    absl::FunctionRef<absl::StatusOr<JobResult>(const JobInputs&, TaskOutputs&)>
        run) {
  // Together they outlast a volume that is away for a few seconds.
  constexpr int kSpareTries = 10;
  constexpr absl::Duration kPause = absl::Milliseconds(300);
  UNMIX_ASSIGN_OR_RETURN(const JobInputs inputs,
                         LocateInputs(job, store.files()));
  for (const auto& [name, input] : inputs)
    UNMIX_RETURN_IF_ERROR(store.files().Verify(input.file, context));
  // Each try finds one damaged output, and every run's may be.
  for (int left = kSpareTries + RunCountOf(job);; --left) {
    UNMIX_ASSIGN_OR_RETURN(TaskOutputs outputs, store.TaskOutputsFor(job));
    UNMIX_RETURN_IF_ERROR(StageEarlierResult(job, store.jobs(), outputs));
    absl::StatusOr<JobResult> result = run(inputs, outputs);
    if (!absl::IsDataLoss(result.status())) return result;
    if (left == 0)
      return ApiError(v1::STORAGE_FAILURE, result.status().message());
    LogError("a task's output was damaged, and is made again",
             {{"job", job.name()}});
    absl::SleepFor(kPause);
    UNMIX_RETURN_IF_ERROR(context.CheckCancelled());
  }
}

}  // namespace unmix::server
