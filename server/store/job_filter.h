// The filters of ListJobsRequest.

#ifndef UNMIX_SERVER_STORE_JOB_FILTER_H_
#define UNMIX_SERVER_STORE_JOB_FILTER_H_

#include "absl/status/status.h"
#include "unmix/v1/jobs.pb.h"

namespace unmix::server {

absl::Status CheckFilters(const v1::ListJobsRequest& request);

bool PassesFilters(const v1::Job& job, const v1::ListJobsRequest& request);

}  // namespace unmix::server

#endif  // UNMIX_SERVER_STORE_JOB_FILTER_H_
