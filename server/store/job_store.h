#ifndef UNMIX_SERVER_STORE_JOB_STORE_H_
#define UNMIX_SERVER_STORE_JOB_STORE_H_

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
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
};

struct EventPage {
  std::vector<v1::JobEvent> events;
  bool job_ended = false;
};

// The Job resource and its events. Each method is one transaction, in which a
// change of state and its event are made together. Thread-safe.
//
//   QUEUED --ClaimNext--> RUNNING --Succeed, Fail--> SUCCEEDED, FAILED
//   RUNNING --Requeue, Recover--> QUEUED
//   QUEUED, RUNNING --Cancel--> CANCELLED
//
// The methods for workers do nothing to a job that is no longer RUNNING, so a
// cancelled job never gains a result.
class JobStore {
 public:
  JobStore(Database& database, FileStore& files)
      : database_(database), files_(files) {}

  // Queues `request`, a job without output fields, and keeps `input_files` from
  // deletion until it ends. Returns the earlier job if the id is a repeat.
  absl::StatusOr<v1::Job> Create(const v1::Job& request,
                                 const std::string& request_id,
                                 const std::vector<std::string>& input_files);

  // The job that this request made before, if any.
  absl::StatusOr<std::optional<v1::Job>> FindRepeat(
      const v1::Job& request, const std::string& request_id);

  absl::StatusOr<v1::Job> Get(const std::string& name);
  absl::StatusOr<v1::ListJobsResponse> List(const v1::ListJobsRequest& request);
  absl::StatusOr<v1::Job> Cancel(const std::string& name);
  absl::Status Delete(const std::string& name);

  // The next few events after `after_number`.
  absl::StatusOr<EventPage> ReadEvents(const std::string& name,
                                       int64_t after_number);

  // Starts the job whose turn it is, and returns it as submitted, with its
  // name.
  absl::StatusOr<std::optional<v1::Job>> ClaimNext();

  absl::Status SetProgress(const std::string& name,
                           const v1::Progress& progress);
  absl::Status Succeed(const std::string& name, const JobResult& result);
  absl::Status Fail(const std::string& name, const absl::Status& error);
  absl::Status Requeue(const std::string& name);

  // Before any worker starts: queues again what a dead server left running.
  // Returns how many jobs are then queued.
  absl::StatusOr<int64_t> Recover();

 private:
  absl::Status UpdateIfRunning(
      const std::string& name,
      absl::FunctionRef<absl::Status(Transaction&, v1::Job&)> update,
      Durability durability = Durability::kSynced);

  Database& database_;
  FileStore& files_;
};

}  // namespace unmix::server

#endif  // UNMIX_SERVER_STORE_JOB_STORE_H_
