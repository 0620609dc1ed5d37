#include "server/slurm/batch_task.h"

#include <atomic>

#include "core/base/status_macros.h"
#include "core/nmf/algebra/blas.h"
#include "server/analyses/analysis.h"
#include "server/base/errors.h"
#include "server/base/periodic.h"
#include "server/jobs/pool_context.h"
#include "server/slurm/batch.h"

namespace unmix::server {
namespace {

absl::Status RunOrderedTask(const BatchFolder& batch, size_t index) {
  UNMIX_ASSIGN_OR_RETURN(const BatchOrder order, batch.ReadOrder());
  UNMIX_RETURN_IF_ERROR(ConfigureBlas().status());
  UNMIX_ASSIGN_OR_RETURN(
      const ContentStore content,
      ContentStore::Open(batch.data_folder(), Durability::kSynced,
                         /*shared=*/true));
  TaskOutputs outputs(content, order.job.name(), order.allowed_bytes);
  if (outputs.Has(order.OutputOf(index))) return absl::OkStatus();
  // For when no server was there to cancel it.
  std::atomic<bool> withdrawn = false;
  const Periodic watching(absl::Seconds(2), [&](const Context& /*context*/) {
    withdrawn = !batch.exists();
    return absl::OkStatus();
  });
  ThreadPool pool(order.cpus);
  PoolContext context(
      pool, order.cpus, [&] { return withdrawn.load(); },
      [&](const v1::Progress& progress) {
        if (order.size() == 1) batch.WriteProgress(progress);
      },
      absl::Seconds(1));
  LibraryCache libraries(0, 0);
  const AnalysisHost host = {order.inputs, content,    outputs,  libraries,
                             context,      order.cpus, INT64_MAX};
  if (!order.tasks.empty())
    return RunStudyTask(order.job, order.tasks[index], host);
  UNMIX_ASSIGN_OR_RETURN(const JobResult result, RunAnalysis(order.job, host));
  return PutResult(result, content, outputs);
}

}  // namespace

absl::Status RunTaskOfBatch(const std::filesystem::path& folder, size_t index) {
  const BatchFolder batch(folder);
  absl::Status status =
      CatchExceptions([&] { return RunOrderedTask(batch, index); });
  if (!status.ok()) batch.WriteError(status);
  return status;
}

}  // namespace unmix::server
