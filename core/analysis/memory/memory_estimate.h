// How much memory work takes at its peak. `./run bench memory` holds these
// estimates against measurements.

#ifndef UNMIX_SERVER_ANALYSES_MEMORY_ESTIMATE_H_
#define UNMIX_SERVER_ANALYSES_MEMORY_ESTIMATE_H_

#include <cstdint>
#include <vector>

#include "core/analysis/inspect/extent.h"
#include "unmix/v1/jobs.pb.h"

namespace unmix::server {

// To read an input and to hold it.
int64_t MemoryToRead(const Extent& input);

// For a job that has passed CheckAnalysis(), on a server with `workers`. `main`
// is its run or matrix, and `others` are its other files.
int64_t MemoryToRun(const v1::Job& job, const Extent& main,
                    const std::vector<Extent>& others, int workers);

struct StudyMemory {
  int64_t BytesFor(int runs_at_once) const {
    return shared_bytes + runs_at_once * bytes_per_run;
  }

  int64_t shared_bytes = 0;
  int64_t bytes_per_run = 0;
};

// For so many `runs`, of which `run` is the largest.
StudyMemory MemoryOfStudy(const Extent& run, int runs,
                          const std::vector<Extent>& others);

}  // namespace unmix::server

#endif  // UNMIX_SERVER_ANALYSES_MEMORY_ESTIMATE_H_
