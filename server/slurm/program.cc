#include "server/slurm/program.h"

#include <fcntl.h>
#include <spawn.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <chrono>
#include <csignal>
#include <system_error>
#include <thread>

#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "server/base/descriptor.h"

namespace unmix::server {
namespace {

std::string AllWrittenTo(const Descriptor& file) {
  std::string text(std::max<off_t>(lseek(file.get(), 0, SEEK_END), 0), '\0');
  text.resize(
      std::max<ssize_t>(pread(file.get(), text.data(), text.size(), 0), 0));
  return text;
}

// Returns 0 or an errno.
int SpawnInto(const Descriptor& out, const Descriptor& errors,
              char* const* arguments, char* const* environment, pid_t& pid) {
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_addopen(&actions, STDIN_FILENO, "/dev/null",
                                   O_RDONLY, 0);
  posix_spawn_file_actions_adddup2(&actions, out.get(), STDOUT_FILENO);
  posix_spawn_file_actions_adddup2(&actions, errors.get(), STDERR_FILENO);
  posix_spawn_file_actions_addclosefrom_np(&actions, STDERR_FILENO + 1);
  // The server blocks some signals and ignores others.
  posix_spawnattr_t attributes;
  posix_spawnattr_init(&attributes);
  sigset_t signals;
  sigemptyset(&signals);
  posix_spawnattr_setsigmask(&attributes, &signals);
  sigfillset(&signals);
  posix_spawnattr_setsigdefault(&attributes, &signals);
  posix_spawnattr_setflags(&attributes,
                           POSIX_SPAWN_SETSIGMASK | POSIX_SPAWN_SETSIGDEF);
  const int error = posix_spawnp(&pid, arguments[0], &actions, &attributes,
                                 arguments, environment);
  posix_spawnattr_destroy(&attributes);
  posix_spawn_file_actions_destroy(&actions);
  return error;
}

}  // namespace

absl::StatusOr<ProgramOutcome> RunProgram(std::vector<std::string> arguments,
                                          const std::vector<std::string>& kept,
                                          absl::Duration limit) {
  std::vector<char*> pointers(arguments.size() + 1);
  std::ranges::transform(arguments, pointers.begin(),
                         [](std::string& text) { return text.data(); });
  std::vector<char*> environment;
  for (char** entry = environ; *entry != nullptr; ++entry) {
    if (std::ranges::any_of(kept, [&](const std::string& start) {
          return absl::StartsWith(*entry, start);
        }))
      environment.push_back(*entry);
  }
  environment.push_back(nullptr);
  // Unlike pipes, these never fill.
  const Descriptor out(memfd_create("out", MFD_CLOEXEC));
  const Descriptor errors(memfd_create("errors", MFD_CLOEXEC));
  pid_t pid = 0;
  const int error =
      out.valid() && errors.valid()
          ? SpawnInto(out, errors, pointers.data(), environment.data(), pid)
          : errno;
  if (error != 0)
    return absl::FailedPreconditionError(
        absl::StrCat("cannot run ", arguments[0], ": ",
                     std::generic_category().message(error), "."));
  const auto deadline =
      std::chrono::steady_clock::now() + absl::ToChronoMilliseconds(limit);
  int status = -1;
  while (waitpid(pid, &status, WNOHANG) == 0) {
    if (std::chrono::steady_clock::now() > deadline) {
      kill(pid, SIGKILL);
      waitpid(pid, nullptr, 0);
      return absl::DeadlineExceededError(arguments[0] +
                                         " did not end in time.");
    }
    std::this_thread::sleep_for(std::chrono::milliseconds(5));
  }
  return ProgramOutcome{status == 0, AllWrittenTo(out), AllWrittenTo(errors)};
}

}  // namespace unmix::server
