// Where the tasks of a study leave their outputs for each other.

#ifndef UNMIX_CORE_STUDY_STORAGE_TASK_STORE_H_
#define UNMIX_CORE_STUDY_STORAGE_TASK_STORE_H_

#include <filesystem>
#include <ostream>
#include <string>
#include <system_error>

#include "absl/functional/function_ref.h"
#include "absl/status/status.h"

namespace unmix {

// Keeps the outputs of one study's tasks. Implementations must be thread-safe.
// Several machines may share one: a task's output is the same whoever makes it,
// so it does no harm if two do.
class TaskStore {
 public:
  virtual ~TaskStore() = default;

  // `name` is fit to be that of a file. The file exists once the output is
  // whole, and not before.
  virtual std::filesystem::path PathOf(const std::string& name) const = 0;

  bool Has(const std::string& name) const {
    std::error_code ignored;
    return std::filesystem::exists(PathOf(name), ignored);
  }

  // Stores what `write` writes, unless that fails.
  virtual absl::Status Put(
      const std::string& name,
      absl::FunctionRef<absl::Status(std::ostream&)> write) = 0;
};

}  // namespace unmix

#endif  // UNMIX_CORE_STUDY_STORAGE_TASK_STORE_H_
