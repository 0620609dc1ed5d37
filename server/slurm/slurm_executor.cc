#include "server/slurm/slurm_executor.h"

#include <algorithm>
#include <map>
#include <system_error>
#include <utility>

#include "absl/cleanup/cleanup.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/strip.h"
#include "absl/time/clock.h"
#include "core/base/status_macros.h"
#include "proto/checksum.h"
#include "server/analyses/analysis.h"
#include "server/analyses/attempt.h"
#include "server/base/errors.h"
#include "server/base/log.h"
#include "server/base/quantities.h"
#include "server/slurm/batch.h"
#include "server/store/job_records.h"

namespace unmix::server {
namespace {

constexpr char kWaitingStage[] = "waiting for Slurm";
// One loss can be a node's, and two bad luck. A third is the task's.
constexpr int kMaxTries = 3;
// Slurm's MaxArraySize allows this unless it has been lowered.
constexpr size_t kMaxArray = 1000;

}  // namespace

// Takes one attempt at a job through Slurm.
class SlurmExecutor::Driver {
 public:
  Driver(SlurmExecutor& executor, const ClaimedJob& claimed,
         const JobInputs& inputs, TaskOutputs& outputs,
         absl::Duration time_limit, Context& context)
      : executor_(executor),
        context_(context),
        outputs_(outputs),
        order_{claimed.job, inputs, {}, outputs.allowance().bytes()},
        name_(executor.NameOf(claimed.attempt)),
        time_limit_(time_limit) {}

  absl::Status RunTasks() {
    while (!HasResult(outputs_)) {
      if (const int runs = RunCountOf(order_.job); runs > 1) {
        UNMIX_ASSIGN_OR_RETURN(order_.tasks, ReadyTasks(runs, outputs_));
      }
      left_ = order_.size();
      if (!order_.tasks.empty() &&
          std::exchange(kind_, order_.tasks[0].kind) != order_.tasks[0].kind)
        of_kind_ = left_;
      order_.tasks.resize(std::min(order_.tasks.size(), max_array_));
      UNMIX_RETURN_IF_ERROR(RunBatch());
    }
    return absl::OkStatus();
  }

 private:
  // Returns OK also if some tasks are to be tried again.
  absl::Status RunBatch() {
    UNMIX_ASSIGN_OR_RETURN(ArrayRequest request, Estimate());
    const BatchFolder batch(outputs_.PathOf("batch-" + wire::RandomId()));
    const absl::Cleanup remove = [&] {
      std::error_code ignored;
      std::filesystem::remove_all(batch.path(), ignored);
    };
    request.folder = batch.path();
    order_.cpus = request.cpus;
    UNMIX_ASSIGN_OR_RETURN(
        request.command, batch.WriteOrder(order_, executor_.options_.program));
    UNMIX_RETURN_IF_ERROR(context_.Report({kWaitingStage}));
    const absl::StatusOr<std::string> id =
        executor_.client_.Submit(request, context_);
    if (absl::IsOutOfRange(id.status())) {
      max_array_ = request.size / 2;
      return absl::OkStatus();
    }
    if (SlurmClient::RefusesTimeLimit(id.status()) && GiveUpTimeLimit(request))
      return absl::OkStatus();
    if (absl::IsUnavailable(id.status())) {
      LogError(id.status().message(), {{"job", order_.job.name()}});
      return Pause(executor_.options_.poll_time);
    }
    UNMIX_RETURN_IF_ERROR(id.status());
    LogInfo("submitted to Slurm",
            {{"job", order_.job.name()},
             {"array", *id},
             {"tasks", absl::StrCat(request.size)},
             {"first", order_.OutputOf(0)},
             {"cpus", absl::StrCat(request.cpus)},
             {"memory", FormatBytes(request.memory_bytes)}});
    // What made Slurm refuse more may have passed.
    max_array_ = std::min(2 * max_array_, kMaxArray);
    const absl::Status status = Await(*id, batch, request);
    // What this misses, a later poll finds.
    if (!status.ok()) executor_.client_.Cancel(*id).IgnoreError();
    return absl::IsOutOfRange(status) ? absl::OkStatus() : status;
  }

  absl::StatusOr<ArrayRequest> Estimate() const {
    // For the program itself, and for estimates that fall a little short.
    constexpr int64_t kBaseBytes = 100 << 20;
    UNMIX_ASSIGN_OR_RETURN(const std::vector<InputFile> files,
                           InOrder(order_.job, order_.inputs));
    const auto kind = order_.tasks.empty() ? std::nullopt : kind_;
    ArrayRequest request = {name_, {}, {}, order_.size()};
    // The server holds the job to its limit in any case.
    if (absl::ToInt64Seconds(time_limit_) < executor_.refused_seconds_)
      request.time_limit = time_limit_;
    // Many tasks use their CPUs better with one each, and so does a small one.
    if (const int asked = order_.job.threads(),
        most = executor_.options_.max_cpus;
        (!kind || kind == StudyTask::Kind::kSearch) &&
        (asked > 0 ||
         EstimateTaskMemory(order_.job, files, kind, 1) > kBaseBytes))
      request.cpus = asked > 0 ? std::min(asked, most) : most;
    int doublings = 0;
    for (size_t i = 0; i < order_.size(); ++i) {
      if (const auto found = failures_.find(order_.OutputOf(i));
          found != failures_.end())
        doublings = std::max(doublings, found->second.for_memory);
    }
    request.memory_bytes =
        (kBaseBytes +
         EstimateTaskMemory(order_.job, files, kind, request.cpus) / 4 * 5)
        << doublings;
    return request;
  }

  // OUT_OF_RANGE if the batch is to be submitted again.
  absl::Status Await(const std::string& id, const BatchFolder& batch,
                     const ArrayRequest& request) {
    // By index, and whether the last listing had it as ended.
    std::map<size_t, bool> open;
    for (size_t i = 0; i < order_.size(); ++i) open[i] = false;
    auto judged = std::chrono::steady_clock::now();
    std::string waiting = kWaitingStage;
    while (true) {
      UNMIX_RETURN_IF_ERROR(Pause(absl::Milliseconds(200 + open.size())));
      // Before the files, which a task writes before it ends.
      const std::shared_ptr<const Listing> listing = executor_.listing();
      UNMIX_RETURN_IF_ERROR(ErrorOfTasks(batch));
      left_ -= std::erase_if(open, [&](const auto& task) {
        return outputs_.Has(order_.OutputOf(task.first));
      });
      if (listing->asked > judged) {
        judged = listing->asked;
        std::map<size_t, const ArrayElement*> listed;
        for (const ArrayElement& element : listing->elements) {
          if (element.array_id != id) continue;
          listed[element.index] = &element;
          if (element.asks_too_much()) return Withdraw(element, request);
          if (element.state == "PENDING" && element.reason != "None")
            waiting = absl::StrCat(
                kWaitingStage, ": ",
                element.reason.substr(0, element.reason.find_first_of(",:")));
        }
        for (auto task = open.begin(); task != open.end();) {
          const ArrayElement* element = listed[task->first];
          const bool ended = element == nullptr || element->has_ended();
          // A network file system may take a while to show what it has left.
          const bool is_sure =
              std::exchange(task->second, ended) ||
              (element != nullptr && element->state != "COMPLETED" &&
               element->state != "FAILED");
          if (!ended || !is_sure) {
            ++task;
            continue;
          }
          UNMIX_RETURN_IF_ERROR(Judge(element == nullptr ? "" : element->state,
                                      task->first, batch, request));
          task = open.erase(task);
        }
      }
      if (open.empty()) return absl::OkStatus();
      UNMIX_RETURN_IF_ERROR(ReportProgress(batch, waiting));
    }
  }

  // For the partition's default. False if the request has no limit of ours.
  bool GiveUpTimeLimit(const ArrayRequest& request) {
    if (request.time_limit == absl::InfiniteDuration()) return false;
    executor_.refused_seconds_ = std::min<int64_t>(
        executor_.refused_seconds_, absl::ToInt64Seconds(request.time_limit));
    return true;
  }

  // OUT_OF_RANGE if a task could not allocate, and is to have more. The error
  // does not say which, so all that are left get it.
  absl::Status ErrorOfTasks(const BatchFolder& batch) {
    absl::Status error = batch.ReadError();
    if (ToProto(error).reason() != v1::OUT_OF_MEMORY) return error;
    for (size_t i = 0; i < order_.size(); ++i) {
      if (!outputs_.Has(order_.OutputOf(i)) &&
          ++failures_[order_.OutputOf(i)].for_memory >= kMaxTries)
        return error;
    }
    return absl::OutOfRangeError(error.message());
  }

  absl::Status Withdraw(const ArrayElement& element,
                        const ArrayRequest& request) {
    if (element.asks_too_much_time() && GiveUpTimeLimit(request))
      return absl::OutOfRangeError(element.reason);
    return ApiError(
        v1::EXECUTOR_FAILURE,
        absl::StrCat("Slurm would never start a task of ", request.cpus,
                     " CPUs and ", FormatBytes(request.memory_bytes),
                     ". Ask the operator. (", element.reason, ")"));
  }

  // Of a task that has ended without an output or an error. OK if it is to be
  // tried again. The state is empty if Slurm has forgotten it.
  absl::Status Judge(const std::string& state, size_t index,
                     const BatchFolder& batch, const ArrayRequest& request) {
    const std::string log = batch.LogOf(index);
    LogError("a task ended without its output",
             {{"job", order_.job.name()},
              {"task", order_.OutputOf(index)},
              {"state", state},
              {"log", log}});
    if (state == "TIMEOUT" || state == "DEADLINE" ||
        absl::StrContains(log, "DUE TO TIME LIMIT"))
      return ApiError(v1::TIME_LIMIT_EXCEEDED,
                      "a task of the job ran into Slurm's time limit. Ask the "
                      "operator for a longer one, or give it less to do.");
    Failures& failures = failures_[order_.OutputOf(index)];
    const bool may_retry = ++failures.all < kMaxTries;
    // Without cgroups, only the log says so.
    if (state == "OUT_OF_MEMORY" || absl::StrContains(log, "memory limit") ||
        absl::StrContains(log, "oom-kill") ||
        absl::StrContains(log, "oom_kill")) {
      ++failures.for_memory;
      if (may_retry) return absl::OkStatus();
      return ApiError(v1::OUT_OF_MEMORY,
                      absl::StrCat("a task of the job ran out of memory under "
                                   "Slurm, also when it asked for ",
                                   FormatBytes(request.memory_bytes),
                                   ". Use a smaller input, a lower rank or "
                                   "fewer threads, or ask the operator."));
    }
    if (state == "CANCELLED")
      return ApiError(v1::EXECUTOR_FAILURE,
                      "somebody cancelled a task of the job in Slurm. Ask the "
                      "operator, or submit the job again.");
    if (may_retry) return absl::OkStatus();
    if (state == "FAILED" || state == "COMPLETED")
      return ApiError(
          v1::EXECUTOR_FAILURE,
          absl::StrCat("a task of the job ended ", kMaxTries,
                       " times without a result. The operator should check "
                       "that the nodes have unmixd and the data folder. ",
                       log));
    return ApiError(
        v1::REPEATEDLY_INTERRUPTED,
        absl::StrCat("a task of the job lost its node or its place ", kMaxTries,
                     " times. Submit the job again, or ask the operator."));
  }

  absl::Status ReportProgress(const BatchFolder& batch,
                              const std::string& waiting) {
    if (const std::optional<v1::Progress> own = batch.ReadProgress()) {
      if (std::exchange(relayed_, own->SerializeAsString()) ==
          own->SerializeAsString())
        return absl::OkStatus();
      return context_.Report(
          {own->stage(), own->fraction(),
           own->has_iteration() ? std::optional<int>(own->iteration())
                                : std::nullopt,
           own->has_loss() ? std::optional(own->loss()) : std::nullopt});
    }
    const bool counts = !order_.tasks.empty() && batch.AnyHasStarted();
    const Progress progress =
        counts
            ? Progress{StageOf(*kind_), 1 - static_cast<double>(left_) /
                                                static_cast<double>(of_kind_)}
            : Progress{waiting};
    const std::string news = absl::StrCat(progress.stage, progress.fraction);
    return std::exchange(relayed_, news) == news ? absl::OkStatus()
                                                 : context_.Report(progress);
  }

  absl::Status Pause(absl::Duration time) const {
    // How soon a cancellation is noticed.
    constexpr absl::Duration kStep = absl::Milliseconds(50);
    for (; time > absl::ZeroDuration() && !context_.cancelled(); time -= kStep)
      absl::SleepFor(kStep);
    return context_.CheckCancelled();
  }

  struct Failures {
    int all = 0;
    int for_memory = 0;
  };

  SlurmExecutor& executor_;
  Context& context_;
  TaskOutputs& outputs_;
  BatchOrder order_;
  const std::string name_;
  const absl::Duration time_limit_;
  size_t max_array_ = kMaxArray;
  // By the name of the output.
  std::map<std::string, Failures> failures_;
  // The kind of task that is running, their number, and those without output.
  std::optional<StudyTask::Kind> kind_;
  size_t of_kind_ = 0;
  size_t left_ = 0;
  // The last progress, which is not stored again.
  std::string relayed_;
};

SlurmExecutor::SlurmExecutor(SlurmOptions options, Store& store, int workers,
                             std::string prefix)
    : options_(std::move(options)),
      store_(store),
      workers_(workers),
      prefix_(std::move(prefix)),
      client_(options_.sbatch_options),
      polling_(options_.poll_time, [this](const Context&) { return Poll(); }) {}

absl::StatusOr<std::unique_ptr<SlurmExecutor>> SlurmExecutor::Start(
    SlurmOptions options, Store& store, int workers) {
  UNMIX_RETURN_IF_ERROR(SlurmClient::Check(options.sbatch_options));
  if (options.program.empty())
    options.program = std::filesystem::read_symlink("/proc/self/exe");
  if (options.program.is_relative() || store.content().folder().is_relative())
    return absl::InvalidArgumentError(
        "with --executor slurm, --data-dir and --slurm-program must be the "
        "absolute paths that the nodes have too.");
  UNMIX_ASSIGN_OR_RETURN(const std::string id, store.FolderId());
  // A backup has the same id, and a server on it must leave these tasks alone.
  const std::string mark = wire::Sha256Of(
      id + std::filesystem::canonical(store.content().folder()).string());
  return std::unique_ptr<SlurmExecutor>(
      new SlurmExecutor(std::move(options), store, workers,
                        absl::StrCat("unmix-", mark.substr(0, 8), "-")));
}

absl::StatusOr<JobNeeds> SlurmExecutor::Check(const User& user,
                                              const v1::Job& job) {
  return CheckJob(user, job, store_.files(), workers_);
}

absl::StatusOr<JobResult> SlurmExecutor::Run(const Execution& execution) {
  const ClaimedJob& claimed = execution.claimed;
  Context& context = execution.context;
  ++active_jobs_;
  const absl::Cleanup leave = [&] { --active_jobs_; };
  return RunAttempt(
      claimed.job, store_, context,
      [&](const JobInputs& inputs,
          TaskOutputs& outputs) -> absl::StatusOr<JobResult> {
        UNMIX_RETURN_IF_ERROR(Driver(*this, claimed, inputs, outputs,
                                     execution.time_limit, context)
                                  .RunTasks());
        return LoadResult(outputs, store_.content(), context);
      });
}

std::string SlurmExecutor::NameOf(const Attempt& attempt) const {
  return absl::StrCat(prefix_, absl::StripPrefix(attempt.job, kJobPrefix), "-",
                      attempt.number);
}

absl::Status SlurmExecutor::Poll() {
  // An idle server still looks for what a dead one has left behind.
  constexpr int kPollsPerIdleCall = 10;
  if (polls_++ % kPollsPerIdleCall != 0 && active_jobs_ == 0)
    return absl::OkStatus();
  auto listing = std::make_shared<Listing>();
  listing->asked = std::chrono::steady_clock::now();
  UNMIX_ASSIGN_OR_RETURN(listing->elements, client_.List());
  {
    const MutexLock lock(mutex_);
    listing_ = listing;
  }
  // The names of arrays, by their ids.
  std::map<std::string, std::string> orphans;
  for (const ArrayElement& element : listing->elements) {
    if (element.name.starts_with(prefix_) && !element.has_ended() &&
        element.state != "COMPLETING")
      orphans[element.array_id] = element.name;
  }
  if (orphans.empty()) return absl::OkStatus();
  UNMIX_ASSIGN_OR_RETURN(const std::vector<RunningJob> running,
                         store_.queue().Running());
  for (const auto& [id, name] : orphans) {
    if (std::ranges::count(running, name, [&](const RunningJob& job) {
          return NameOf(job.attempt);
        }) > 0)
      continue;
    LogInfo("cancelling tasks that no job waits for", {{"name", name}});
    UNMIX_RETURN_IF_ERROR(client_.Cancel(id));
  }
  return absl::OkStatus();
}

std::shared_ptr<const SlurmExecutor::Listing> SlurmExecutor::listing() const {
  const MutexLock lock(mutex_);
  return listing_;
}

}  // namespace unmix::server
