#ifndef UNMIX_SERVER_STORE_QUEUE_STORE_H_
#define UNMIX_SERVER_STORE_QUEUE_STORE_H_

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "core/base/context.h"
#include "server/store/database.h"
#include "server/store/file_store.h"
#include "unmix/v1/jobs.pb.h"

namespace unmix::server {

// All that a successful job leaves behind.
struct JobResult {
  // Factors or compounds. Their numbers and times are not yet set.
  std::vector<v1::JobEvent> events;
  v1::Summary summary;
  std::vector<StagedExport> exports;
  int64_t memory_estimate_bytes = 0;
};

struct WaitingJob {
  std::string name;
  std::string owner;
  int64_t memory_bytes = 0;
  // Whether another death of the server would fail it.
  bool last_attempt = false;
};

// The workers' side of the stored jobs. Each method is one transaction.
// Thread-safe.
//
// The methods for a running job do nothing to one that is no longer RUNNING, so
// a cancelled job never gains a result.
class QueueStore {
 public:
  // The arguments must outlive it.
  QueueStore(Database& database, FileStore& files)
      : database_(database), files_(files) {}

  // The next queued job of each user.
  absl::StatusOr<std::vector<WaitingJob>> Heads();
  absl::StatusOr<int64_t> CountQueued();

  // Makes the job RUNNING and returns it with any inline matrix, unless it is
  // no longer QUEUED.
  absl::StatusOr<std::optional<v1::Job>> Claim(const std::string& name);

  absl::Status SetProgress(const std::string& name,
                           const v1::Progress& progress);
  // Returns whether it stored the result. It gives up, and stores nothing, once
  // `context` is cancelled.
  absl::StatusOr<bool> Succeed(const std::string& name, const JobResult& result,
                               const Context& context);
  // Also for a job that is QUEUED. Returns the job if it had not yet ended.
  absl::StatusOr<std::optional<v1::Job>> Fail(const std::string& name,
                                              const absl::Status& error);
  // `memory_bytes` is a new estimate.
  absl::Status Requeue(const std::string& name,
                       std::optional<int64_t> memory_bytes = std::nullopt);

  // Before any worker starts: queues again what a dead server left running, or
  // fails it if that has happened too often. Returns those jobs.
  absl::StatusOr<std::vector<v1::Job>> Recover();

 private:
  absl::Status UpdateIfRunning(
      const std::string& name,
      absl::FunctionRef<absl::Status(Transaction&, v1::Job&)> update,
      Durability durability = Durability::kSynced);

  Database& database_;
  FileStore& files_;
};

}  // namespace unmix::server

#endif  // UNMIX_SERVER_STORE_QUEUE_STORE_H_
