// server/api: a request of either protocol comes in, and its answer goes out.
// gate.h finds out who is calling, holds them to their limits and writes the
// audit log. The handlers below then pass the request to the store or the
// queue; streams.h has those that last.

#ifndef UNMIX_SERVER_API_HANDLERS_H_
#define UNMIX_SERVER_API_HANDLERS_H_

#include <memory>

#include "absl/status/statusor.h"
#include "google/protobuf/empty.pb.h"
#include "server/analyses/reused/library_cache.h"
#include "server/api/gate.h"
#include "server/api/streams.h"
#include "server/jobs/job_queue.h"
#include "server/store/store.h"
#include "unmix/v1/jobs.pb.h"
#include "unmix/v1/users.pb.h"

namespace unmix::server {

// The RPCs of unmix.v1, whichever transport brings them. Thread-safe.
class Handlers {
 public:
  using Empty = google::protobuf::Empty;

  // The arguments must outlive it.
  Handlers(Store& store, JobQueue& queue, LibraryCache& libraries)
      : store_(store), queue_(queue), libraries_(libraries) {}

  absl::StatusOr<v1::File> CreateFile(Call& call,
                                      const v1::CreateFileRequest& request);
  std::unique_ptr<Upload> UploadFile(Call& call);
  absl::StatusOr<v1::File> GetFile(Call& call,
                                   const v1::GetFileRequest& request);
  absl::StatusOr<v1::FileSummary> InspectFile(
      Call& call, const v1::InspectFileRequest& request);
  absl::StatusOr<v1::ListFilesResponse> ListFiles(
      Call& call, const v1::ListFilesRequest& request);
  absl::StatusOr<std::unique_ptr<Download>> DownloadFile(
      Call& call, const v1::DownloadFileRequest& request);
  absl::StatusOr<Empty> DeleteFile(Call& call,
                                   const v1::DeleteFileRequest& request);
  absl::StatusOr<v1::File> PublishFile(Call& call,
                                       const v1::PublishFileRequest& request);
  absl::StatusOr<v1::File> UnpublishFile(
      Call& call, const v1::UnpublishFileRequest& request);

  absl::StatusOr<v1::Job> CreateJob(Call& call,
                                    const v1::CreateJobRequest& request);
  absl::StatusOr<v1::Job> GetJob(Call& call, const v1::GetJobRequest& request);
  absl::StatusOr<v1::ListJobsResponse> ListJobs(
      Call& call, const v1::ListJobsRequest& request);
  absl::StatusOr<v1::Job> CancelJob(Call& call,
                                    const v1::CancelJobRequest& request);
  absl::StatusOr<Empty> DeleteJob(Call& call,
                                  const v1::DeleteJobRequest& request);
  std::unique_ptr<Watch> WatchJob(Call& call,
                                  const v1::WatchJobRequest& request);

  absl::StatusOr<v1::User> GetCurrentUser(
      Call& call, const v1::GetCurrentUserRequest& request);

 private:
  Store& store_;
  JobQueue& queue_;
  LibraryCache& libraries_;
};

}  // namespace unmix::server

#endif  // UNMIX_SERVER_API_HANDLERS_H_
