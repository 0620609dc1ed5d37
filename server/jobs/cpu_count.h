#ifndef UNMIX_SERVER_JOBS_CPU_COUNT_H_
#define UNMIX_SERVER_JOBS_CPU_COUNT_H_

#include <filesystem>
#include <optional>

namespace unmix::server {

// How many threads can run at once: the smaller of the process's CPU affinity
// and its cgroup quota.
int UsableCpuCount();

// The tightest CPU quota on this process's cgroup and those above it, in CPUs,
// for cgroup v1 or v2. `root` holds proc/ and sys/.
std::optional<double> CgroupCpuQuota(const std::filesystem::path& root);

}  // namespace unmix::server

#endif  // UNMIX_SERVER_JOBS_CPU_COUNT_H_
