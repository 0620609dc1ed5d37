#ifndef UNMIX_SERVER_JOBS_JOB_REQUEST_H_
#define UNMIX_SERVER_JOBS_JOB_REQUEST_H_

#include "absl/status/statusor.h"
#include "server/store/job_store.h"
#include "unmix/v1/jobs.pb.h"

namespace unmix::server {

// An option that this release does not know must not be silently ignored.
absl::Status CheckAllFieldsKnown(const v1::Job& job);

// `job` without the fields that only the server sets.
v1::Job InputFieldsOf(v1::Job job);

// Checks all that can be checked without reading the inputs through, for a
// server with `workers`.
absl::StatusOr<JobNeeds> CheckJobRequest(const User& user, const v1::Job& job,
                                         FileStore& files, int workers);

}  // namespace unmix::server

#endif  // UNMIX_SERVER_JOBS_JOB_REQUEST_H_
