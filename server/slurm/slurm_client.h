#ifndef UNMIX_SERVER_SLURM_SLURM_CLIENT_H_
#define UNMIX_SERVER_SLURM_SLURM_CLIENT_H_

#include <chrono>
#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/time/time.h"
#include "core/base/context.h"
#include "core/base/mutex.h"

namespace unmix::server {

// docs/deployment.md describes the flags.
struct SlurmOptions {
  // They override what a task would ask for.
  std::vector<std::string> sbatch_options;
  int max_cpus = 4;
  absl::Duration poll_time = absl::Seconds(60);
  // Empty for this one's own path.
  std::filesystem::path program;
};

struct ArrayRequest {
  std::string name;
  // Where the elements start, and leave their output as log-INDEX.
  std::filesystem::path folder;
  // The script, and its arguments.
  std::vector<std::string> command;
  size_t size = 1;
  // For each element.
  int cpus = 1;
  int64_t memory_bytes = 0;
  absl::Duration time_limit = absl::InfiniteDuration();
};

struct ArrayElement {
  bool has_ended() const;
  // Slurm lets a task wait for ever that asks for more than it may have.
  bool asks_too_much() const;
  bool asks_too_much_time() const;

  std::string array_id;
  size_t index = 0;
  std::string name;
  // As squeue has them, such as PENDING and Resources.
  std::string state;
  std::string reason;
};

// Slurm's commands, run one at a time and with a pause between them. An error
// that is UNAVAILABLE will pass, and the command may have taken effect.
// Thread-safe.
class SlurmClient {
 public:
  explicit SlurmClient(std::vector<std::string> sbatch_options)
      : sbatch_options_(std::move(sbatch_options)) {}

  // Whether the commands are there, and the options can work. It does not call
  // the controller.
  static absl::Status Check(const std::vector<std::string>& sbatch_options);

  // Whether Submit() failed for that reason, as it does under
  // EnforcePartLimits.
  static bool RefusesTimeLimit(const absl::Status& submitted);

  // Returns the array's id. OUT_OF_RANGE if a smaller one might be taken.
  absl::StatusOr<std::string> Submit(const ArrayRequest& request,
                                     const Context& context);

  // This user's, with those that have ended within Slurm's MinJobAge.
  absl::StatusOr<std::vector<ArrayElement>> List();

  // Those that wait for their turn go in one call, as when the server stops.
  absl::Status Cancel(const std::string& array_id);

 private:
  // Sleeps until Slurm may be called again.
  void AwaitTurn() const ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_);
  absl::StatusOr<std::string> Call(std::vector<std::string> arguments)
      ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_);

  const std::vector<std::string> sbatch_options_;
  Mutex mutex_;
  std::chrono::steady_clock::time_point next_call_ ABSL_GUARDED_BY(mutex_);
  Mutex unwanted_mutex_;
  std::vector<std::string> unwanted_ ABSL_GUARDED_BY(unwanted_mutex_);
};

}  // namespace unmix::server

#endif  // UNMIX_SERVER_SLURM_SLURM_CLIENT_H_
