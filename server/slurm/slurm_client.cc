#include "server/slurm/slurm_client.h"

#include <unistd.h>

#include <algorithm>
#include <array>
#include <thread>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "absl/strings/str_split.h"
#include "core/base/errors.h"
#include "core/base/status_macros.h"
#include "server/base/errors.h"
#include "server/base/quantities.h"
#include "server/slurm/program.h"

namespace unmix::server {
namespace {

// sbatch hands its environment on to the tasks, and the server's may hold the
// database's password.
absl::StatusOr<ProgramOutcome> RunSlurmCommand(
    std::vector<std::string> arguments) {
  return RunProgram(std::move(arguments),
                    {"PATH=", "LD_LIBRARY_PATH=", "SLURM_CONF", "OPENBLAS_"},
                    absl::Seconds(60));
}

bool MentionsAny(absl::string_view text,
                 std::initializer_list<absl::string_view> phrases) {
  return std::ranges::any_of(phrases, [&](absl::string_view phrase) {
    return absl::StrContains(text, phrase);
  });
}

bool HasOption(const std::vector<std::string>& options,
               absl::string_view start) {
  return std::ranges::any_of(options, [&](const std::string& option) {
    return absl::StartsWith(option, start);
  });
}

}  // namespace

bool ArrayElement::has_ended() const {
  constexpr std::array kEnds = {"BOOT_FAIL",     "CANCELLED", "COMPLETED",
                                "DEADLINE",      "FAILED",    "NODE_FAIL",
                                "OUT_OF_MEMORY", "PREEMPTED", "TIMEOUT"};
  return std::ranges::count(kEnds, state) > 0;
}

// Not for PartitionConfig, which Slurm says until it has a closer reason, and
// that may be one that passes.
bool ArrayElement::asks_too_much() const {
  return asks_too_much_time() ||
         (state == "PENDING" &&
          MentionsAny(reason, {"PerJob", "PerNode", "QOSMin", "MaxMemPerLimit",
                               "BadConstraints"}));
}

bool ArrayElement::asks_too_much_time() const {
  return state == "PENDING" &&
         MentionsAny(reason, {"PartitionTimeLimit", "MaxWallDurationPerJob"});
}

absl::Status SlurmClient::Check(
    const std::vector<std::string>& sbatch_options) {
  if (HasOption(sbatch_options, "--cluster"))
    return absl::InvalidArgumentError(
        "--slurm-option cannot choose a cluster, since squeue and scancel "
        "would not follow. Name that cluster's configuration in SLURM_CONF.");
  for (const char* command : {"sbatch", "squeue", "scancel"}) {
    if (const auto outcome = RunSlurmCommand({command, "--version"});
        !outcome.ok())
      return absl::InvalidArgumentError(absl::StrCat(
          outcome.status().message(),
          " --executor slurm needs Slurm's commands on the PATH."));
  }
  return absl::OkStatus();
}

bool SlurmClient::RefusesTimeLimit(const absl::Status& submitted) {
  return MentionsAny(submitted.message(), {"Requested time limit is invalid",
                                           "MaxWallDurationPerJob"});
}

void SlurmClient::AwaitTurn() const {
  std::this_thread::sleep_until(next_call_);
}

absl::StatusOr<std::string> SlurmClient::Call(
    std::vector<std::string> arguments) {
  const absl::StatusOr<ProgramOutcome> outcome =
      RunSlurmCommand(std::move(arguments));
  next_call_ =
      std::chrono::steady_clock::now() + std::chrono::milliseconds(500);
  if (!outcome.ok()) return absl::UnavailableError(outcome.status().message());
  if (outcome->succeeded) return outcome->out;
  const std::string said = absl::StrReplaceAll(
      absl::StripAsciiWhitespace(outcome->errors), {{"\n", " "}});
  // Its commands tell the causes apart only in words.
  if (MentionsAny(
          said, {"Unable to contact", "timed out", "temporarily", "Zero Bytes",
                 "standby mode", "Connection refused", "Communication"}))
    return absl::UnavailableError(said);
  return ApiError(v1::EXECUTOR_FAILURE, said);
}

absl::StatusOr<std::string> SlurmClient::Submit(const ArrayRequest& request,
                                                const Context& context) {
  std::vector<std::string> arguments = {
      "sbatch", "--parsable", absl::StrCat("--cpus-per-task=", request.cpus)};
  // sbatch refuses the two together.
  if (!HasOption(sbatch_options_, "--mem-per-"))
    arguments.push_back(
        absl::StrCat("--mem=", (request.memory_bytes >> 20) + 1, "M"));
  if (request.time_limit < absl::Hours(24 * 365))
    arguments.push_back(
        absl::StrCat("--time=", absl::ToInt64Minutes(absl::Ceil(
                                    request.time_limit, absl::Minutes(1)))));
  arguments.insert(arguments.end(), sbatch_options_.begin(),
                   sbatch_options_.end());
  // Slurm would also expand a % in the folder of a relative name.
  const std::string log =
      absl::StrReplaceAll(request.folder.string(), {{"%", "%%"}}) + "/log-%a";
  // Last, since the executor relies on them.
  arguments.insert(arguments.end(),
                   {"--no-requeue", "--export=ALL", "--nodes=1", "--ntasks=1",
                    "--output=" + log, "--job-name=" + request.name,
                    "--chdir=" + request.folder.string(),
                    absl::StrCat("--array=0-", request.size - 1)});
  arguments.insert(arguments.end(), request.command.begin(),
                   request.command.end());
  const MutexLock turn(mutex_);
  AwaitTurn();
  UNMIX_RETURN_IF_ERROR(context.CheckCancelled());
  const absl::StatusOr<std::string> out = Call(std::move(arguments));
  if (out.ok()) return out->substr(0, out->find_first_of(";\n"));
  if (absl::IsUnavailable(out.status())) return out.status();
  const absl::string_view said = out.status().message();
  const bool too_many = MentionsAny(said, {"MaxSubmit", "GrpSubmit"});
  if (request.size > 1 && (too_many || MentionsAny(said, {"job array"})))
    return absl::OutOfRangeError(said);
  if (too_many) return absl::UnavailableError(said);
  return ApiError(MentionsAny(said, {"Memory specification"})
                      ? v1::MEMORY_LIMIT_EXCEEDED
                      : v1::EXECUTOR_FAILURE,
                  absl::StrCat("Slurm refused a task of ", request.cpus,
                               " CPUs and ", FormatBytes(request.memory_bytes),
                               ". Ask the operator. (", said, ")"));
}

absl::StatusOr<std::vector<ArrayElement>> SlurmClient::List() {
  const MutexLock turn(mutex_);
  AwaitTurn();
  UNMIX_ASSIGN_OR_RETURN(
      const std::string out,
      Call({"squeue", absl::StrCat("--user=", getuid()), "--all", "--array",
            "--states=all", "--noheader", "--format=%F|%K|%T|%j|%r"}));
  std::vector<ArrayElement> elements;
  for (const absl::string_view line : absl::StrSplit(out, '\n')) {
    const std::vector<std::string> cells =
        absl::StrSplit(line, absl::MaxSplits('|', 4));
    if (size_t index = 0;
        cells.size() == 5 && absl::SimpleAtoi(cells[1], &index))
      elements.push_back({cells[0], index, cells[3], cells[2], cells[4]});
  }
  return elements;
}

absl::Status SlurmClient::Cancel(const std::string& array_id) {
  MutexLock listing(unwanted_mutex_);
  unwanted_.push_back(array_id);
  listing.Unlock();
  const MutexLock turn(mutex_);
  AwaitTurn();
  listing.Lock();
  std::vector<std::string> arguments = std::exchange(unwanted_, {});
  listing.Unlock();
  if (arguments.empty()) return absl::OkStatus();
  arguments.insert(arguments.begin(), "scancel");
  return Call(std::move(arguments)).status();
}

}  // namespace unmix::server
