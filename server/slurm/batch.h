// What a server and its tasks on Slurm's nodes tell each other. All of it goes
// through files in the data folder, so a node needs no database, and no command
// line holds anything that a user has typed.

#ifndef UNMIX_SERVER_SLURM_BATCH_H_
#define UNMIX_SERVER_SLURM_BATCH_H_

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "core/analysis/study/study_tasks.h"
#include "server/store/queue_store.h"
#include "server/store/task_outputs.h"

namespace unmix::server {

// Tasks that are submitted together.
struct BatchOrder {
  size_t size() const { return tasks.empty() ? 1 : tasks.size(); }
  // Among the job's task outputs.
  std::string OutputOf(size_t index) const;

  v1::Job job;
  JobInputs inputs;
  // Without any, the one task is all that is left of the job, and its output
  // is the result.
  std::vector<StudyTask> tasks;
  // For all that the job writes; see WriteAllowance.
  int64_t allowed_bytes = INT64_MAX;
  int cpus = 1;
};

// A folder among the job's task outputs. Its tasks stop once it is removed.
class BatchFolder {
 public:
  explicit BatchFolder(std::filesystem::path path) : path_(std::move(path)) {}

  const std::filesystem::path& path() const { return path_; }
  std::filesystem::path data_folder() const {
    return path_.parent_path().parent_path().parent_path();
  }

  // Makes the folder, and returns the command that Slurm is to run.
  absl::StatusOr<std::vector<std::string>> WriteOrder(
      const BatchOrder& order, const std::filesystem::path& program) const;
  absl::StatusOr<BatchOrder> ReadOrder() const;
  bool exists() const;
  bool AnyHasStarted() const;

  void WriteProgress(const v1::Progress& progress) const;
  std::optional<v1::Progress> ReadProgress() const;

  // The first error of any task, with its reason, or OK.
  void WriteError(const absl::Status& error) const;
  absl::Status ReadError() const;

  // The end of what Slurm and the task have printed.
  std::string LogOf(size_t index) const;

 private:
  // Whole or not at all.
  bool Replace(const char* name, const std::string& bytes) const;

  std::filesystem::path path_;
};

// The output of a job's last task. The exports become files beside it.
absl::Status PutResult(const JobResult& result, const ContentStore& content,
                       TaskOutputs& outputs);
absl::StatusOr<JobResult> LoadResult(const TaskOutputs& outputs,
                                     const ContentStore& content,
                                     const Context& context);
bool HasResult(const TaskOutputs& outputs);

}  // namespace unmix::server

#endif  // UNMIX_SERVER_SLURM_BATCH_H_
