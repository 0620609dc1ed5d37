#include "server/analyses/local_executor.h"

#include "core/base/status_macros.h"
#include "server/analyses/analysis.h"
#include "server/analyses/attempt.h"
#include "server/base/log.h"

namespace unmix::server {

absl::StatusOr<JobNeeds> LocalExecutor::Check(const User& user,
                                              const v1::Job& job) {
  return CheckJob(user, job, store_.files(), capacity_.workers);
}

absl::StatusOr<JobResult> LocalExecutor::Run(const Execution& execution) {
  const v1::Job& job = execution.claimed.job;
  const auto run = [&](const JobInputs& inputs, TaskOutputs& tasks) {
    AnalysisHost host = {.inputs = inputs,
                         .content = store_.content(),
                         .tasks = tasks,
                         .libraries = libraries_,
                         .context = execution.context,
                         .workers = capacity_.workers,
                         .memory_limit_bytes = capacity_.memory_bytes,
                         .reserve_memory = execution.reserve_memory};
    if (store_.shared())
      host.offer_tasks = [&](const TaskOffer& offer) {
        store_.queue().Offer(execution.claimed.attempt, offer).IgnoreError();
      };
    return RunAnalysis(job, host);
  };
  return RunAttempt(job, store_, execution.context, run);
}

absl::Status LocalExecutor::Help(const TakenTask& taken, Context& context) {
  const StudyTask task = {static_cast<StudyTask::Kind>(taken.kind),
                          static_cast<int>(taken.index)};
  UNMIX_ASSIGN_OR_RETURN(TaskOutputs tasks, store_.TaskOutputsFor(taken.job));
  if (tasks.Has(task.Name())) return absl::OkStatus();
  UNMIX_ASSIGN_OR_RETURN(const JobInputs inputs,
                         LocateInputs(taken.job, store_.files()));
  UNMIX_RETURN_IF_ERROR(
      RunStudyTask(taken.job, task,
                   {inputs, store_.content(), tasks, libraries_, context,
                    /*workers=*/1, capacity_.memory_bytes}));
  LogInfo("task done for another server",
          {{"job", taken.job.name()}, {"task", task.Name()}});
  return absl::OkStatus();
}

}  // namespace unmix::server
