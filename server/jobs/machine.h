// What this process may use of its machine.

#ifndef UNMIX_SERVER_JOBS_MACHINE_H_
#define UNMIX_SERVER_JOBS_MACHINE_H_

#include <cstdint>
#include <filesystem>
#include <optional>

namespace unmix::server {

// How many threads can run at once: the smaller of the process's CPU affinity
// and its cgroup quota.
int UsableCpuCount();

// The smaller of the machine's memory and the cgroup's limit.
int64_t UsableMemoryBytes();

// The tightest limit on this process's cgroup and those above it, in CPUs or in
// bytes, for cgroup v1 or v2. `root` holds proc/ and sys/.
std::optional<double> CgroupCpuQuota(const std::filesystem::path& root);
std::optional<double> CgroupMemoryLimit(const std::filesystem::path& root);

}  // namespace unmix::server

#endif  // UNMIX_SERVER_JOBS_MACHINE_H_
