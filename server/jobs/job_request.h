#ifndef UNMIX_SERVER_JOBS_JOB_REQUEST_H_
#define UNMIX_SERVER_JOBS_JOB_REQUEST_H_

#include "absl/status/status.h"
#include "unmix/v1/jobs.pb.h"

namespace unmix::server {

// An option that this release does not know must not be silently ignored.
absl::Status CheckAllFieldsKnown(const v1::Job& job);

// `job` without the fields that only the server sets.
v1::Job InputFieldsOf(v1::Job job);

// Checks the fields that every job has, whatever its analysis.
absl::Status CheckJobRequest(const v1::Job& job);

}  // namespace unmix::server

#endif  // UNMIX_SERVER_JOBS_JOB_REQUEST_H_
