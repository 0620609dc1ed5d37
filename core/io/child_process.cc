#include "core/io/child_process.h"

#include <fcntl.h>
#include <poll.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <csignal>
#include <fstream>

#include "absl/cleanup/cleanup.h"
#include "core/base/errors.h"
#include "core/base/status_macros.h"

namespace unmix {
namespace {

// The output's last bytes if all went well. The exit status cannot say so,
// since a program that ignores SIGCHLD never sees it.
constexpr absl::string_view kChildSucceeded = "\nthe child has succeeded\n";

bool LowerLimit(int resource, rlim_t value) {
  rlimit limit = {};
  if (getrlimit(resource, &limit) != 0) return false;
  limit.rlim_cur = limit.rlim_max = std::min(value, limit.rlim_max);
  return setrlimit(resource, &limit) == 0;
}

[[noreturn]] void BeChild(int pipe_end, const ChildLimits& limits,
                          absl::FunctionRef<bool(ChildOutput)> body) {
  constexpr int kOutput = STDERR_FILENO + 1;
  // A crash here is an answer, and not for the caller's handlers to report.
  for (const int number : {SIGSEGV, SIGBUS, SIGFPE, SIGILL, SIGABRT})
    signal(number, SIG_DFL);
  prctl(PR_SET_PDEATHSIG, SIGKILL);
  if (dup2(pipe_end, kOutput) < 0) _exit(1);
  for (int standard = 0; standard < kOutput; ++standard) close(standard);
  closefrom(kOutput + 1);
  const auto write_all = [](absl::string_view bytes) {
    while (!bytes.empty()) {
      const ssize_t size = write(kOutput, bytes.data(), bytes.size());
      if (size < 0 && errno != EINTR) _exit(1);
      if (size > 0) bytes.remove_prefix(size);
    }
  };
  try {
    size_t pages = 0;
    std::ifstream("/proc/self/statm") >> pages;
    if ((pages == 0 ||
         LowerLimit(RLIMIT_AS, pages * getpagesize() + limits.memory_bytes)) &&
        LowerLimit(RLIMIT_CPU, limits.processor_seconds) &&
        LowerLimit(RLIMIT_CORE, 0) && LowerLimit(RLIMIT_NOFILE, 0) &&
        body(write_all))
      write_all(kChildSucceeded);
  } catch (...) {
    // It must not unwind into the copy of the caller.
    _exit(1);
  }
  _exit(0);
}

}  // namespace

absl::StatusOr<std::optional<std::string>> RunInChild(
    const ChildLimits& limits, const Context& context,
    absl::FunctionRef<bool(ChildOutput)> body) {
  // Soon enough that a cancellation seems immediate.
  constexpr int kPollMilliseconds = 100;
  // What a pipe holds.
  constexpr size_t kPipeBytes = 1 << 16;
  std::array<int, 2> ends = {};
  if (pipe2(ends.data(), O_CLOEXEC) != 0) return SystemError("make a pipe");
  const absl::Cleanup closer = [&] { close(ends[0]); };
  const pid_t child = fork();
  if (child == 0) BeChild(ends[1], limits, body);
  const absl::Status started =
      child < 0 ? SystemError("start a process") : absl::OkStatus();
  close(ends[1]);
  UNMIX_RETURN_IF_ERROR(started);
  bool has_ended = false;
  const absl::Cleanup reaper = [&] {
    if (!has_ended) kill(child, SIGKILL);
    while (waitpid(child, nullptr, 0) < 0 && errno == EINTR) continue;
  };
  std::string output;
  std::string chunk(kPipeBytes, '\0');
  while (!has_ended) {
    UNMIX_RETURN_IF_ERROR(context.CheckCancelled());
    pollfd waiting = {ends[0], POLLIN, 0};
    if (poll(&waiting, 1, kPollMilliseconds) <= 0) continue;
    const ssize_t size = read(ends[0], chunk.data(), chunk.size());
    if (size < 0 && errno != EINTR) return SystemError("read from a process");
    if (size > 0) output.append(chunk, 0, size);
    if (output.size() > limits.output_bytes + kChildSucceeded.size())
      return std::nullopt;
    has_ended = size == 0;
  }
  if (!output.ends_with(std::string(kChildSucceeded))) return std::nullopt;
  output.resize(output.size() - kChildSucceeded.size());
  return output;
}

}  // namespace unmix
