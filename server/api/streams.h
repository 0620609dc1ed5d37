// The three calls that stream, as steps for a transport to drive. Each needs
// its Call and the store for as long as it lives, and is for one thread at a
// time.

#ifndef UNMIX_SERVER_API_STREAMS_H_
#define UNMIX_SERVER_API_STREAMS_H_

#include <cstdint>
#include <string>
#include <utility>

#include "absl/status/statusor.h"
#include "server/api/gate.h"
#include "server/jobs/job_news.h"
#include "server/store/file_store.h"
#include "server/store/job_store.h"

namespace unmix::server {

class Upload {
 public:
  Upload(Call& call, FileStore& files) : call_(call), files_(files) {}
  // Syncs what a broken call has left, since GetFile will report it.
  ~Upload();

  absl::Status Add(const v1::UploadFileRequest& chunk);

  // Returns the file once all that was added is on disk.
  absl::StatusOr<v1::File> Finish();

 private:
  Call& call_;
  FileStore& files_;
  v1::File file_;
  bool synced_ = true;
};

class Download {
 public:
  // `offset` lies within the file.
  Download(Call& call, FileStore& files, OpenedFile opened, int64_t offset);

  const v1::File& file() const { return opened_.file; }
  int64_t offset() const { return offset_; }

  // The next chunk, which is empty at the end.
  absl::StatusOr<std::string> Next();

 private:
  Call& call_;
  FileStore& files_;
  const OpenedFile opened_;
  int64_t offset_;
  wire::Hasher hasher_;
};

class Watch {
 public:
  Watch(Call& call, JobStore& jobs, JobNews& news,
        const v1::WatchJobRequest& request)
      : call_(call),
        jobs_(jobs),
        news_(news),
        request_(request),
        subscription_(news, request.name()) {}

  // The next events. Except in the first call, it waits up to half a second for
  // some, so the page may be empty.
  absl::StatusOr<EventPage> Next();

 private:
  Call& call_;
  JobStore& jobs_;
  JobNews& news_;
  v1::WatchJobRequest request_;
  JobNews::Subscription subscription_;
  bool caught_up_ = false;
};

}  // namespace unmix::server

#endif  // UNMIX_SERVER_API_STREAMS_H_
