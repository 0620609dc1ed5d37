// core/analysis/study: Identify() or Resolve() for many runs together. The
// runs' files come in, and one spectrum for each compound and its area in each
// run go out. Each run is read and deconvolved by itself, study_plan.h aligns
// them, core/study deconvolves them together, and study_method.h names the
// compounds. study_path.h has the steps that differ for GC-MS.

#ifndef UNMIX_CORE_ANALYSIS_STUDY_STUDY_H_
#define UNMIX_CORE_ANALYSIS_STUDY_STUDY_H_

#include <memory>
#include <optional>
#include <span>
#include <string>
#include <variant>
#include <vector>

#include "absl/status/statusor.h"
#include "core/analysis/study/study_result.h"
#include "core/analysis/study/study_runs.h"
#include "core/analysis/study/study_tasks.h"
#include "core/base/context.h"
#include "core/study/storage/task_store.h"

namespace unmix {

class PartWriter;
class StudyMethod;
struct StudyPlan;

struct StudyOptions {
  std::variant<IdentifyOptions, ResolveOptions> analysis;
  // Whether the study goes on without a run that cannot be read, or does not
  // suit the analysis.
  bool skip_unreadable_runs = false;
  // A compound is reported only if it is detected in so many of the runs of
  // some class, or of the QCs. A target always is.
  double min_detected_share = 0;
  // The most runs that are in memory at once. The result does not depend on it.
  int runs_at_once = 1;
};

// The checks that need no data.
absl::Status Validate(const StudyOptions& options);

// The work is cut into tasks that take all they need from the store. So a study
// goes on from wherever another left it, and several may share the work, given
// the same runs, libraries and options. Thread-safe.
class Study {
 public:
  // `options` have passed Validate(). The libraries and the store must outlive
  // the study, and the libraries its result too.
  Study(std::vector<StudyRun> runs, std::span<const Library* const> libraries,
        const StudyOptions& options, TaskStore& store);
  ~Study();

  absl::Status RunTask(const StudyTask& task, Context& context) const;

  // Runs the tasks that are left, and merges their outputs. Errors name their
  // run. `offer` hears of tasks before they run, from the first to the last.
  // Those that others have done by their turn are passed over.
  absl::StatusOr<StudyResult> Finish(
      Context& context,
      absl::FunctionRef<void(const std::vector<StudyTask>&)> offer =
          [](const std::vector<StudyTask>&) {}) const;

 private:
  absl::Status RunTasks(const std::vector<StudyTask>& tasks,
                        Context& context) const;
  absl::Status Read(int index, PartWriter& writer, Context& context) const;
  absl::Status Align(PartWriter& writer, Context& context) const;
  absl::Status Unmix(int group, PartWriter& writer, Context& context) const;
  absl::Status Search(PartWriter& writer, Context& context) const;
  absl::StatusOr<StudyResult> Merge(Context& context) const;
  absl::Status AddPictures(const StudyPlan& plan, const AreaTable& areas,
                           std::vector<Compound>& compounds,
                           std::vector<Chromatogram>& chromatograms,
                           Context& context) const;

  std::filesystem::path OutputOf(StudyTask::Kind kind, int index = 0) const;

  std::vector<StudyRun> runs_;
  std::span<const Library* const> libraries_;
  bool skip_unreadable_runs_;
  double min_detected_share_;
  size_t runs_at_once_;
  std::optional<SpectrumMode> spectrum_mode_;
  std::unique_ptr<StudyMethod> method_;
  TaskStore& store_;
};

}  // namespace unmix

#endif  // UNMIX_CORE_ANALYSIS_STUDY_STUDY_H_
