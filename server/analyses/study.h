// What Identify and Resolve have in common when they are given several runs.

#ifndef UNMIX_SERVER_ANALYSES_STUDY_H_
#define UNMIX_SERVER_ANALYSES_STUDY_H_

#include <string>
#include <vector>

#include "absl/functional/function_ref.h"
#include "core/analysis/study/study.h"
#include "server/analyses/run_input.h"

namespace unmix::server {

// `Message` is the options of either analysis, which name these fields alike.
template <typename Analysis, typename Message>
StudyOptions StudyOptionsOf(const Analysis& analysis, const Message& given) {
  return {analysis, given.skip_unreadable_runs(), given.min_detected_share()};
}

template <typename Message>
void WriteStudyOptions(const Message& given, Message& out) {
  out.set_skip_unreadable_runs(given.skip_unreadable_runs());
  out.set_min_detected_share(given.min_detected_share());
}

// The runs and the sample sheet of either request.
struct StudyInput {
  // Checks them and the options, and says which files they need. A single run
  // must be of `kind_of_one`, if that is given.
  absl::StatusOr<std::vector<NeededFile>> Check(
      const StudyOptions& options, std::optional<FileKind> kind_of_one) const;

  bool is_study() const { return runs.size() > 1; }

  // Adds the study to the summary. The result points into `libraries`.
  absl::StatusOr<StudyResult> Run(const StudyOptions& options,
                                  std::span<const Library* const> libraries,
                                  Workspace& workspace) const;

  // Runs one of its tasks. Only the search needs the libraries, which this
  // reads.
  absl::Status RunTask(const StudyOptions& options, const FileNames& libraries,
                       const StudyTask& task, Workspace& workspace) const;

  const FileNames& runs;
  const std::string& samples_file;
  const v1::ComparisonOptions& comparison;
};

}  // namespace unmix::server

#endif  // UNMIX_SERVER_ANALYSES_STUDY_H_
