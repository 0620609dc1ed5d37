#ifndef UNMIX_SERVER_STORE_TASK_OUTPUTS_H_
#define UNMIX_SERVER_STORE_TASK_OUTPUTS_H_

#include <filesystem>
#include <ostream>
#include <string>
#include <vector>

#include "absl/functional/function_ref.h"
#include "absl/status/status.h"
#include "core/study/storage/task_store.h"
#include "server/store/content_store.h"

namespace unmix::server {

// The outputs of one job's tasks, in a folder of the data folder. They can be
// made again, so they are in no record, no backup and no quota. Thread-safe.
class TaskOutputs : public TaskStore {
 public:
  // `content` must outlive it.
  TaskOutputs(const ContentStore& content, const std::string& job);

  // The jobs that have a folder.
  static std::vector<std::string> ListJobs(const ContentStore& content);

  std::filesystem::path PathOf(const std::string& name) const override {
    return folder_ / name;
  }
  absl::Status Put(
      const std::string& name,
      absl::FunctionRef<absl::Status(std::ostream&)> write) override;

  const std::filesystem::path& folder() const { return folder_; }
  bool any() const;
  void RemoveAll() const;

 private:
  const ContentStore& content_;
  std::filesystem::path folder_;
};

}  // namespace unmix::server

#endif  // UNMIX_SERVER_STORE_TASK_OUTPUTS_H_
