// server/analyses: between a Job and the core. A request comes in and becomes
// the core's options, and the core's result goes out as events, a summary and
// stored exports. Each analysis has an Adapter in the file of its name, and
// registry.h lists them. local_executor.h runs them for the queue.

#ifndef UNMIX_SERVER_ANALYSES_ANALYSIS_H_
#define UNMIX_SERVER_ANALYSES_ANALYSIS_H_

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "core/analysis/inspect/extent.h"
#include "core/analysis/memory/memory_estimate.h"
#include "core/analysis/study/study_tasks.h"
#include "core/base/context.h"
#include "core/io/file_kind.h"
#include "server/analyses/reused/library_cache.h"
#include "server/store/job_store.h"
#include "server/store/queue_store.h"
#include "server/store/task_outputs.h"
#include "unmix/v1/jobs.pb.h"

namespace unmix::server {

struct NeededFile {
  std::string name;
  // Absent if its reader is the only judge.
  std::optional<FileKind> kind;
  // Follows the error if it is of another kind.
  const char* other_remedy = "";
};

// Checks the job's analysis as far as needs no file, and says which it needs.
// The runs or the matrix, unless that is inline, come first.
absl::StatusOr<std::vector<NeededFile>> CheckAnalysis(const v1::Job& job);

// The same, and then that `user` has those files and that each is of its kind.
// The memory is for a server with so many `workers`.
absl::StatusOr<JobNeeds> CheckJob(const User& user, const v1::Job& job,
                                  FileStore& files, int workers);

// The job's peak memory, given the files that CheckAnalysis() named. `main` is
// the extent of the run or the matrix, once that is known for sure. For a study
// it is the least that will do.
int64_t EstimateMemory(const v1::Job& job, const std::vector<InputFile>& files,
                       int workers, std::optional<Extent> main = std::nullopt);

// The same for a study: what it needs in any case, and for each run that it
// holds at once.
StudyMemory EstimateStudyMemory(const v1::Job& job,
                                const std::vector<InputFile>& files);

// More than one makes it a study.
int RunCountOf(const v1::Job& job);

// Of the files that CheckAnalysis() names.
absl::StatusOr<JobInputs> LocateInputs(const v1::Job& job, FileStore& files);

// The same in its order.
absl::StatusOr<std::vector<InputFile>> InOrder(const v1::Job& job,
                                               const JobInputs& inputs);

// The memory of one task of a study by itself. Without a kind, of what is left
// of any job once such tasks are done.
int64_t EstimateTaskMemory(const v1::Job& job,
                           const std::vector<InputFile>& files,
                           std::optional<StudyTask::Kind> kind, int workers);

// What a running analysis draws on.
struct AnalysisHost {
  const JobInputs& inputs;
  const ContentStore& content;
  TaskOutputs& tasks;
  LibraryCache& libraries;
  Context& context;
  int workers;
  // For all jobs together.
  int64_t memory_limit_bytes;
  // Gets a better estimate of the job's memory, once its main input has been
  // read. An error ends the analysis.
  std::function<absl::Status(int64_t)> reserve_memory = [](int64_t) {
    return absl::OkStatus();
  };
  // If it is set, it hears of a study's tasks that others could take.
  std::function<void(const TaskOffer&)> offer_tasks = nullptr;
};

// Makes one output of a study in host.tasks.
absl::Status RunStudyTask(const v1::Job& job, const StudyTask& task,
                          const AnalysisHost& host);

// Runs a job that has passed CheckAnalysis(). Nothing is visible to clients
// until the caller stores the result.
absl::StatusOr<JobResult> RunAnalysis(const v1::Job& job,
                                      const AnalysisHost& host);

}  // namespace unmix::server

#endif  // UNMIX_SERVER_ANALYSES_ANALYSIS_H_
