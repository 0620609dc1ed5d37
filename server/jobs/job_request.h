#ifndef UNMIX_SERVER_JOBS_JOB_REQUEST_H_
#define UNMIX_SERVER_JOBS_JOB_REQUEST_H_

#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "server/store/file_store.h"
#include "unmix/v1/jobs.pb.h"

namespace unmix::server {

// `job` without the fields that only the server sets.
v1::Job InputFieldsOf(v1::Job job);

// Checks all that can be checked without reading the inputs through. Returns
// the names of the input files.
absl::StatusOr<std::vector<std::string>> CheckJobRequest(const v1::Job& job,
                                                         FileStore& files);

}  // namespace unmix::server

#endif  // UNMIX_SERVER_JOBS_JOB_REQUEST_H_
