#ifndef UNMIX_CLIENT_CLI_JOB_FILTER_FLAGS_H_
#define UNMIX_CLIENT_CLI_JOB_FILTER_FLAGS_H_

#include <CLI/CLI.hpp>

#include "unmix/v1/jobs.pb.h"

namespace unmix::cli {

// The flags of `unmix jobs` that fill `filters`, which must outlive `parser`.
void AddJobFilterFlags(CLI::App& parser, v1::ListJobsRequest& filters);

}  // namespace unmix::cli

#endif  // UNMIX_CLIENT_CLI_JOB_FILTER_FLAGS_H_
