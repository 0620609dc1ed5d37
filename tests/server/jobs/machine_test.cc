#include "server/jobs/machine.h"
#include "tests/support/files.h"
#include "tests/support/status.h"

namespace unmix::server {
namespace {

using test::TempFolder;

TEST(CpuQuota, IsTheTightestAboveTheProcessInCgroupV2) {
  const TempFolder root;
  EXPECT_EQ(CgroupCpuQuota(root.path()), std::nullopt);
  root.Write("proc/self/cgroup", "0::/a/b\n");
  root.Write("sys/fs/cgroup/a/b/cpu.max", "max 100000\n");
  EXPECT_EQ(CgroupCpuQuota(root.path()), std::nullopt);
  root.Write("sys/fs/cgroup/a/cpu.max", "150000 100000\n");
  root.Write("sys/fs/cgroup/cpu.max", "400000 100000\n");
  EXPECT_EQ(CgroupCpuQuota(root.path()), 1.5);
}

TEST(CpuQuota, IsFoundInAContainerWithCgroupV1) {
  const TempFolder root;
  root.Write("proc/self/cgroup", "5:cpuset:/x\n4:cpu,cpuacct:/docker/1\n");
  root.Write("sys/fs/cgroup/cpu,cpuacct/cpu.cfs_period_us", "100000\n");
  root.Write("sys/fs/cgroup/cpu,cpuacct/cpu.cfs_quota_us", "-1\n");
  EXPECT_EQ(CgroupCpuQuota(root.path()), std::nullopt);
  root.Write("sys/fs/cgroup/cpu,cpuacct/cpu.cfs_quota_us", "300000\n");
  EXPECT_EQ(CgroupCpuQuota(root.path()), 3);
}

TEST(MemoryLimit, IsTheTightestOfEitherKindOfCgroup) {
  const TempFolder root;
  root.Write("proc/self/cgroup", "0::/a/b\n");
  root.Write("sys/fs/cgroup/a/b/memory.max", "max\n");
  EXPECT_EQ(CgroupMemoryLimit(root.path()), std::nullopt);
  root.Write("sys/fs/cgroup/a/memory.max", "5000000000\n");
  EXPECT_EQ(CgroupMemoryLimit(root.path()), 5e9);
  root.Write("proc/self/cgroup", "3:memory:/docker/1\n");
  root.Write("sys/fs/cgroup/memory/memory.limit_in_bytes", "1000000\n");
  EXPECT_EQ(CgroupMemoryLimit(root.path()), 1e6);
}

}  // namespace

}  // namespace unmix::server
