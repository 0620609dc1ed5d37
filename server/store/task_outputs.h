#ifndef UNMIX_SERVER_STORE_TASK_OUTPUTS_H_
#define UNMIX_SERVER_STORE_TASK_OUTPUTS_H_

#include <cstdint>
#include <filesystem>
#include <memory>
#include <ostream>
#include <string>
#include <vector>

#include "absl/functional/function_ref.h"
#include "absl/status/status.h"
#include "core/study/storage/task_store.h"
#include "server/store/content/content_store.h"
#include "server/store/content/write_allowance.h"

namespace unmix::server {

// The outputs of one job's tasks, in a folder of the data folder. They can be
// made again, so they are in no record and no backup. Thread-safe.
class TaskOutputs : public TaskStore {
 public:
  // `content` must outlive it. What the folder holds already counts against
  // `allowed_bytes`.
  TaskOutputs(const ContentStore& content, const std::string& job,
              int64_t allowed_bytes = INT64_MAX);

  // The jobs that have a folder.
  static std::vector<std::string> ListJobs(const ContentStore& content);

  std::filesystem::path PathOf(const std::string& name) const override {
    return folder_ / name;
  }
  absl::Status Put(
      const std::string& name,
      absl::FunctionRef<absl::Status(std::ostream&)> write) override;

  const std::filesystem::path& folder() const { return folder_; }
  // The job's exports draw on it too.
  WriteAllowance& allowance() const { return *allowance_; }
  bool any() const;
  void RemoveAll() const;

 private:
  const ContentStore& content_;
  std::filesystem::path folder_;
  std::unique_ptr<WriteAllowance> allowance_;
};

}  // namespace unmix::server

#endif  // UNMIX_SERVER_STORE_TASK_OUTPUTS_H_
