// How much memory work takes at its peak. `./run bench memory` holds these
// estimates against measurements.

#ifndef UNMIX_SERVER_ANALYSES_MEMORY_ESTIMATE_H_
#define UNMIX_SERVER_ANALYSES_MEMORY_ESTIMATE_H_

#include <cstdint>
#include <vector>

#include "core/io/extent.h"
#include "unmix/v1/jobs.pb.h"

namespace unmix::server {

// To read an input and to hold it.
int64_t MemoryToRead(const Extent& input);

// For a job that has passed CheckAnalysis(), on a server with `workers`. `main`
// is its run or matrix, and `others` are its other files.
int64_t MemoryToRun(const v1::Job& job, const Extent& main,
                    const std::vector<Extent>& others, int workers);

}  // namespace unmix::server

#endif  // UNMIX_SERVER_ANALYSES_MEMORY_ESTIMATE_H_
