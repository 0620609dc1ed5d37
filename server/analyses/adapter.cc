#include "server/analyses/adapter.h"

#include <algorithm>
#include <utility>

#include "core/base/status_macros.h"
#include "core/study/file_names.h"
#include "proto/json.h"
#include "server/store/file_records.h"
#include "server/web/report.h"

namespace unmix::server {

Workspace::Workspace(const v1::Job& job, const AnalysisHost& host)
    : job_(job), host_(host) {
  summary().set_version(UNMIX_VERSION);
  summary().set_seed(job.seed());
}

absl::StatusOr<InputFile> Workspace::OpenInput(const std::string& name) {
  const auto found = host_.inputs.find(name);
  if (found == host_.inputs.end()) return FileNotFoundError(name);
  const StoredFile& stored = found->second;
  v1::Summary::Input& input = *summary().add_inputs();
  input.set_display_name(stored.file.display_name());
  input.set_size_bytes(stored.file.size_bytes());
  input.set_sha256(stored.file.sha256());
  return stored.input;
}

void Workspace::OfferTasks(const std::vector<StudyTask>& ready) const {
  if (!host_.offer_tasks) return;
  const StudyTask& last = ready.back();
  if (const auto files = InOrder(job_, host_.inputs); files.ok())
    host_.offer_tasks({static_cast<int64_t>(last.kind),
                       ready.size() > 1 ? last.index + 1 : 0,
                       EstimateTaskMemory(job_, *files, last.kind, 1)});
}

absl::StatusOr<int> Workspace::ReserveMemoryForStudy() {
  UNMIX_ASSIGN_OR_RETURN(const std::vector<InputFile> files,
                         InOrder(job_, host_.inputs));
  const StudyMemory memory = EstimateStudyMemory(job_, files);
  int runs = job_.threads() > 0 ? std::min(job_.threads(), host_.workers)
                                : host_.workers;
  // A study may run for hours, and leaves room for others unless it cannot.
  while (runs > 1 && memory.BytesFor(runs) > host_.memory_limit_bytes / 2)
    --runs;
  UNMIX_RETURN_IF_ERROR(host_.reserve_memory(memory.BytesFor(runs)));
  return runs;
}

absl::Status Workspace::ReserveMemoryFor(const Extent& main) {
  UNMIX_ASSIGN_OR_RETURN(const std::vector<InputFile> files,
                         InOrder(job_, host_.inputs));
  return host_.reserve_memory(EstimateMemory(job_, files, host_.workers, main));
}

void Workspace::AddWarnings(const std::vector<std::string>& warnings) {
  for (const std::string& warning : warnings) summary().add_warnings(warning);
}

void Workspace::AddBatches(
    size_t count, absl::FunctionRef<size_t(size_t, v1::JobEvent&)> add) {
  // An event is closed once it is this large, which keeps it well under 4 MiB.
  constexpr size_t kEventBytes = 256 << 10;
  for (size_t i = 0; i < count;) {
    v1::JobEvent& event = result_.events.emplace_back();
    for (size_t bytes = 0; i < count && bytes < kEventBytes; ++i)
      bytes += add(i, event);
  }
}

absl::Status Workspace::AddExport(
    std::string display_name, absl::FunctionRef<void(std::ostream&)> write) {
  UNMIX_RETURN_IF_ERROR(context().Report({"writing results"}));
  UNMIX_ASSIGN_OR_RETURN(
      StagedExport staged,
      StageExport(host_.content, std::move(display_name), write, context(),
                  &host_.tasks.allowance()));
  result_.exports.push_back(std::move(staged));
  return absl::OkStatus();
}

absl::StatusOr<JobResult> Workspace::Finish() {
  UNMIX_RETURN_IF_ERROR(AddExport("summary.json", [&](std::ostream& out) {
    out << wire::ToJson(summary());
  }));
  UNMIX_ASSIGN_OR_RETURN(
      const std::vector<ReportPart> parts,
      MakeReportParts(job_, summary(), result_.events,
                      std::exchange(pictures_, {}), context()));
  UNMIX_RETURN_IF_ERROR(AddExport(
      kReportExport, [&](std::ostream& out) { WriteReportPage(parts, out); }));
  return std::move(result_);
}

}  // namespace unmix::server
