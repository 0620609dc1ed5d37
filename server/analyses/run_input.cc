#include "server/analyses/run_input.h"

#include <utility>

#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"
#include "core/io/libraries/standards_reader.h"
#include "core/io/lists/mass_lists.h"
#include "core/io/runs/run_reader.h"
#include "core/study/file_names.h"
#include "proto/checksum.h"
#include "server/base/errors.h"

namespace unmix::server {

absl::StatusOr<RunAndLibraries> ReadRunAndLibraries(
    const std::optional<InputFile>& run, std::optional<SpectrumMode> mode,
    const FileNames& libraries, Workspace& workspace) {
  using Warnings = std::vector<std::string>;
  std::vector<InputFile> files;
  for (const std::string& name : libraries) {
    UNMIX_ASSIGN_OR_RETURN(files.emplace_back(),
                           workspace.OpenInput(LibraryFileOf(name)));
  }
  Context& context = workspace.context();
  if (!files.empty())
    UNMIX_RETURN_IF_ERROR(context.Report({"reading the library"}));
  RunAndLibraries read;
  read.run = Run(mode);
  read.owners.resize(files.size());
  const auto read_one = [&](size_t i) -> absl::StatusOr<Warnings> {
    if (i == files.size()) return ReadRun(*run, context, read.run);
    InnerContext silent(context);
    UNMIX_ASSIGN_OR_RETURN(read.owners[i],
                           workspace.libraries().Get(files[i], silent));
    return read.owners[i]->warnings();
  };
  UNMIX_ASSIGN_OR_RETURN(
      const std::vector<Warnings> warnings,
      ParallelMap<Warnings>(context, files.size() + (run ? 1 : 0), read_one));
  if (run)
    UNMIX_RETURN_IF_ERROR(workspace.ReserveMemoryFor(ExtentOf(read.run)));
  for (const Warnings& some : warnings) workspace.AddWarnings(some);
  for (const auto& library : read.owners)
    read.libraries.push_back(library.get());
  return read;
}

std::string LibraryFileOf(const std::string& name) {
  return wire::IsResourceName(name, "jobs/")
             ? absl::StrCat(name, "/", kSpectraExport)
             : name;
}

absl::Status AddNamingFiles(const FileNames& libraries,
                            const std::string& standards_file,
                            std::vector<NeededFile>& needed) {
  // For one job, which holds them all in memory at once.
  constexpr int kMaxLibraries = 20;
  if (libraries.size() > kMaxLibraries)
    return ApiError(v1::INVALID_REQUEST,
                    absl::StrCat("a job takes up to ", kMaxLibraries,
                                 " libraries. Join some into one file."));
  for (const std::string& library : libraries)
    needed.push_back({LibraryFileOf(library), FileKind::kLibrary});
  if (!standards_file.empty()) needed.push_back({standards_file, std::nullopt});
  return absl::OkStatus();
}

absl::StatusOr<std::shared_ptr<const StandardList>> ReadStandardsIfAny(
    const std::string& name, Workspace& workspace) {
  if (name.empty()) return nullptr;
  UNMIX_ASSIGN_OR_RETURN(StandardList list,
                         workspace.ReadList(name, ReadStandards));
  return std::make_shared<const StandardList>(std::move(list));
}

absl::StatusOr<std::vector<Target>> ReadTargetsIfAny(const std::string& name,
                                                     Workspace& workspace) {
  if (name.empty()) return std::vector<Target>();
  return workspace.ReadList(name, ReadTargets);
}

}  // namespace unmix::server
