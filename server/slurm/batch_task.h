#ifndef UNMIX_SERVER_SLURM_BATCH_TASK_H_
#define UNMIX_SERVER_SLURM_BATCH_TASK_H_

#include <cstddef>
#include <filesystem>

#include "absl/status/status.h"

namespace unmix::server {

// All that a process on one of Slurm's nodes does: it runs one task of the
// batch in `folder`, and leaves its output or its error for the server.
absl::Status RunTaskOfBatch(const std::filesystem::path& folder, size_t index);

}  // namespace unmix::server

#endif  // UNMIX_SERVER_SLURM_BATCH_TASK_H_
