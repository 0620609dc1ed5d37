#include "server/jobs/machine.h"

#include <sched.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <fstream>
#include <string>
#include <thread>
#include <vector>

#include "absl/strings/match.h"
#include "absl/strings/str_split.h"

namespace unmix::server {
namespace {

namespace fs = std::filesystem;

// No limit reads as "max" in v2 and as -1 in v1.
std::optional<double> QuotaOf(const fs::path& cgroup) {
  double quota = 0;
  double period = 0;
  if (!(std::ifstream(cgroup / "cpu.max") >> quota >> period)) {
    std::ifstream(cgroup / "cpu.cfs_quota_us") >> quota;
    std::ifstream(cgroup / "cpu.cfs_period_us") >> period;
  }
  return quota > 0 && period > 0 ? std::optional(quota / period) : std::nullopt;
}

// No limit reads as "max" in v2 and as a huge number in v1.
std::optional<double> MemoryLimitOf(const fs::path& cgroup) {
  for (const char* file : {"memory.max", "memory.limit_in_bytes"}) {
    if (double bytes = 0; std::ifstream(cgroup / file) >> bytes) return bytes;
  }
  return std::nullopt;
}

std::optional<double> TightestLimit(
    const fs::path& root, const std::string& controller,
    std::optional<double> (*limit_of)(const fs::path&)) {
  std::optional<double> tightest;
  std::ifstream memberships(root / "proc/self/cgroup");
  for (std::string line; std::getline(memberships, line);) {
    // "id:controllers:path", where v2 lists no controllers.
    const std::vector<std::string> fields =
        absl::StrSplit(line, absl::MaxSplits(':', 2));
    if (fields.size() != 3) continue;
    if (!fields[1].empty() &&
        !absl::StrContains("," + fields[1] + ",", "," + controller + ","))
      continue;
    // A container sees its own cgroup as the top, so the top is always tried.
    const fs::path top = root / "sys/fs/cgroup" / fields[1];
    for (fs::path path = fs::path(fields[2]).relative_path();;
         path = path.parent_path()) {
      if (const auto limit = limit_of(top / path))
        tightest = std::min(*limit, tightest.value_or(*limit));
      if (path.empty()) break;
    }
  }
  return tightest;
}

}  // namespace

int UsableCpuCount() {
  cpu_set_t affinity;
  const int cpus = sched_getaffinity(0, sizeof(affinity), &affinity) == 0
                       ? CPU_COUNT(&affinity)
                       : static_cast<int>(std::thread::hardware_concurrency());
  const double quota = std::ceil(CgroupCpuQuota("/").value_or(cpus));
  return std::max(1, static_cast<int>(std::min<double>(cpus, quota)));
}

int64_t UsableMemoryBytes() {
  const auto installed =
      static_cast<double>(sysconf(_SC_PHYS_PAGES) * sysconf(_SC_PAGESIZE));
  return static_cast<int64_t>(
      std::min(installed, CgroupMemoryLimit("/").value_or(installed)));
}

std::optional<double> CgroupCpuQuota(const fs::path& root) {
  return TightestLimit(root, "cpu", QuotaOf);
}

std::optional<double> CgroupMemoryLimit(const fs::path& root) {
  return TightestLimit(root, "memory", MemoryLimitOf);
}

}  // namespace unmix::server
