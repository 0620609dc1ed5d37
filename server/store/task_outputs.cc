#include "server/store/task_outputs.h"

#include <system_error>

#include "absl/strings/strip.h"
#include "core/base/status_macros.h"
#include "server/store/content/data_folder.h"
#include "server/store/job_records.h"

namespace unmix::server {

TaskOutputs::TaskOutputs(const ContentStore& content, const std::string& job,
                         int64_t allowed_bytes)
    : content_(content),
      folder_(content.folder() / kTasksFolder /
              std::string(absl::StripPrefix(job, kJobPrefix))) {
  int64_t held = 0;
  std::error_code error;
  for (std::filesystem::directory_iterator entry(folder_, error);
       allowed_bytes < INT64_MAX && !error &&
       entry != std::filesystem::directory_iterator();
       entry.increment(error)) {
    std::error_code no_file;
    const uintmax_t bytes = entry->file_size(no_file);
    if (!no_file) held += static_cast<int64_t>(bytes);
  }
  allowance_ = std::make_unique<WriteAllowance>(allowed_bytes, held);
}

std::vector<std::string> TaskOutputs::ListJobs(const ContentStore& content) {
  std::vector<std::string> jobs =
      HexNamesIn(content.folder() / kTasksFolder, wire::kIdLength);
  for (std::string& job : jobs) job.insert(0, kJobPrefix);
  return jobs;
}

absl::Status TaskOutputs::Put(
    const std::string& name,
    absl::FunctionRef<absl::Status(std::ostream&)> write) {
  absl::Status written;
  UNMIX_ASSIGN_OR_RETURN(
      const auto staged,
      content_.Stage([&](std::ostream& out) { written = write(out); },
                     /*small_in_memory=*/false, Context(), allowance_.get()));
  UNMIX_RETURN_IF_ERROR(written);
  return content_.MoveTo(*staged, PathOf(name));
}

bool TaskOutputs::any() const {
  std::error_code ignored;
  return std::filesystem::exists(folder_, ignored);
}

void TaskOutputs::RemoveAll() const {
  std::error_code ignored;
  std::filesystem::remove_all(folder_, ignored);
}

}  // namespace unmix::server
