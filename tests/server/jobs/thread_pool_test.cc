#include <atomic>
#include <new>

#include "absl/synchronization/notification.h"
#include "core/base/errors.h"
#include "core/base/utf8.h"
#include "core/nmf/solvers/options.h"
#include "proto/json.h"
#include "server/analyses/enums.h"
#include "server/analyses/library_cache.h"
#include "server/base/errors.h"
#include "server/base/listen_address.h"
#include "server/base/quantities.h"
#include "server/jobs/machine.h"
#include "server/jobs/thread_pool.h"
#include "tests/support/files.h"
#include "tests/support/process.h"
#include "tests/support/status.h"
#include "unmix/v1/factorize.pb.h"

namespace unmix::server {
namespace {

using test::Fails;
using test::TempFolder;
using test::Value;

TEST(ThreadPool, MakesEachCallOnceOnNoMoreThreadsThanAllowed) {
  ThreadPool pool(4);
  std::vector<std::atomic<int>> calls(500);
  std::atomic<int> active = 0;
  std::atomic<bool> too_many = false;
  std::atomic<bool> overlapped = false;
  pool.ParallelFor(calls.size(), 2, [&](size_t i) {
    const int now = ++active;
    if (now > 2) too_many = true;
    if (now == 2) overlapped = true;
    test::WaitUntil([&] { return overlapped.load(); });
    ++calls[i];
    --active;
    return true;
  });
  EXPECT_FALSE(too_many);
  EXPECT_EQ(std::count(calls.begin(), calls.end(), 1), 500);
}

TEST(ThreadPool, ALoopNeedsNoIdleWorker) {
  std::atomic<int> calls = 0;
  {
    ThreadPool pool(1);
    pool.Schedule(
        [&] { pool.ParallelFor(10, 8, [&](size_t) { return ++calls > 0; }); });
  }
  EXPECT_EQ(calls, 10);
}

TEST(ThreadPool, AHelperLeavesALoopForAWaitingTask) {
  ThreadPool pool(2);
  std::atomic<bool> looping = false;
  absl::Notification task_ran;
  absl::Notification loop_ended;
  pool.Schedule([&] {
    pool.ParallelFor(SIZE_MAX, 2, [&](size_t i) {
      if (i > 1000) looping = true;
      return !task_ran.HasBeenNotified();
    });
    loop_ended.Notify();
  });
  test::WaitUntil([&] { return looping.load(); });
  pool.Schedule([&] { task_ran.Notify(); });
  EXPECT_TRUE(loop_ended.WaitForNotificationWithTimeout(absl::Minutes(2)));
}

TEST(ThreadPool, AnExceptionReachesTheCallerAsAStatus) {
  ThreadPool pool(2);
  const absl::Status status = CatchExceptions([&] {
    pool.ParallelFor(100, 2, [](size_t) -> bool { throw std::bad_alloc(); });
    return absl::OkStatus();
  });
  EXPECT_THAT(status, Fails("OUT_OF_MEMORY", "out of memory"));
}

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

TEST(Quantities, AreReadAsOperatorsWriteThem) {
  EXPECT_EQ(ParseBytes("512M"), 512 << 20);
  EXPECT_EQ(ParseBytes("1.5GiB"), 3 << 29);
  EXPECT_EQ(ParseBytes("2 GB"), int64_t{2} << 30);
  EXPECT_EQ(FormatBytes(3 << 29), "1.5 GiB");
  EXPECT_EQ(ParseTimeSpan("30d"), absl::Hours(720));
  EXPECT_EQ(ParseTimeSpan("1.5h"), absl::Minutes(90));
  EXPECT_EQ(ParseTimeSpan("0"), absl::ZeroDuration());
  for (const char* text : {"", "G", "-1G", "1X", "nan", "inf", "1e30T"})
    EXPECT_EQ(ParseBytes(text), std::nullopt) << text;
  for (const char* text : {"", "30", "-1s", "1y", "infs", "nand"})
    EXPECT_EQ(ParseTimeSpan(text), std::nullopt) << text;
}

TEST(LibraryCache, ReadsALibraryOnceUntilItIsDisplaced) {
  const TempFolder folder;
  const std::string content = "Name: A\nNum Peaks: 1\n50 1\n";
  const InputFile a = {folder.Write("a", content), "a"};
  LibraryCache cache(1, 1 << 20);
  Context context;
  const auto first = Value(cache.Get(a, context));
  EXPECT_EQ(Value(cache.Get(a, context)), first);
  Value(cache.Get({folder.Write("b", content), "b"}, context));
  EXPECT_NE(Value(cache.Get(a, context)), first);
}

TEST(LibraryCache, KeepsNothingBeyondItsMemory) {
  const TempFolder folder;
  const InputFile a = {folder.Write("a", "Name: A\nNum Peaks: 1\n50 1\n"), "a"};
  LibraryCache cache(4, 1);
  Context context;
  const auto first = Value(cache.Get(a, context));
  EXPECT_NE(Value(cache.Get(a, context)), first);
}

TEST(ListenAddress, IsLocalOnlyForLoopbackAndSockets) {
  for (const char* address :
       {"127.0.0.1:1", "127.9.9.9:0", "localhost:1", "[::1]:1", "unix:/a"}) {
    EXPECT_TRUE(Value(ParseListenAddress("--listen", address)).local)
        << address;
  }
  for (const char* address : {"0.0.0.0:1", "[::]:1", "127.example.org:1"}) {
    EXPECT_FALSE(Value(ParseListenAddress("--listen", address)).local)
        << address;
  }
  for (const char* address : {"localhost", ":1", "localhost:65536"})
    EXPECT_FALSE(ParseListenAddress("--listen", address).ok());
}

TEST(NmfOptions, EverySolverHasTheSameNameInTheCoreAndTheApi) {
  for (const SolverTraits& traits : AllSolvers()) {
    EXPECT_EQ(wire::PlainName(*v1::Solver_descriptor()->FindValueByNumber(
                  ToApi<v1::Solver>(traits.solver))),
              traits.name);
  }
  EXPECT_THAT(
      ToCore<Solver>("solver", static_cast<v1::Solver>(99), v1::Solver_MAX),
      Fails("INVALID_OPTION", "solver is 99"));
}

TEST(Errors, EveryReasonOfTheCoreIsOneOfTheApi) {
  EXPECT_EQ(ToProto(MalformedFileError("")).reason(), v1::MALFORMED_FILE);
  EXPECT_EQ(ToProto(WrongFileKindError("")).reason(), v1::WRONG_FILE_KIND);
  EXPECT_EQ(ToProto(AtPlace("f", UnsuitableDataError(""))).reason(),
            v1::UNSUITABLE_DATA);
  EXPECT_EQ(ToProto(InvalidOptionError("", 0, "")).reason(),
            v1::INVALID_OPTION);
  EXPECT_EQ(ToProto(SystemError("")).reason(), v1::STORAGE_FAILURE);
}

TEST(Errors, MessagesAreShortAndValidText) {
  std::string long_text = "x";
  for (int i = 0; i < 9000; ++i) long_text += "µ";
  for (const std::string& text : {long_text, std::string("\xFF\xC0\x80")}) {
    const std::string message = ToProto(absl::InternalError(text)).message();
    EXPECT_LE(message.size(), 1024);
    EXPECT_TRUE(IsUtf8(message));
  }
}

}  // namespace
}  // namespace unmix::server
