// The tasks that a study is cut into, for whoever shares them out.

#ifndef UNMIX_CORE_ANALYSIS_STUDY_STUDY_TASKS_H_
#define UNMIX_CORE_ANALYSIS_STUDY_STUDY_TASKS_H_

#include <cstddef>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
#include "core/study/storage/task_store.h"

namespace unmix {

struct StudyTask {
  // Each kind needs all outputs of the kind before.
  enum class Kind { kRead, kAlign, kUnmix, kSearch };

  Kind kind = Kind::kRead;
  // Of the run, or of the group of segments. Beyond the last run come those
  // that are read again; see shared_decision.h.
  int index = 0;

  // That of its output.
  std::string Name() const;
};

// The tasks of a study of so many `runs` that have no output and can run now.
// They are of one kind, by rising index. None if only the merge is left.
absl::StatusOr<std::vector<StudyTask>> ReadyTasks(size_t runs,
                                                  const TaskStore& store);

// What progress calls that kind of task.
absl::string_view StageOf(StudyTask::Kind kind);

}  // namespace unmix

#endif  // UNMIX_CORE_ANALYSIS_STUDY_STUDY_TASKS_H_
