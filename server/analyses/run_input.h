// The run and the libraries of an analysis.

#ifndef UNMIX_SERVER_ANALYSES_RUN_INPUT_H_
#define UNMIX_SERVER_ANALYSES_RUN_INPUT_H_

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "core/annotation/standards/standard.h"
#include "core/annotation/target.h"
#include "core/run/run.h"
#include "server/analyses/adapter.h"

namespace unmix::server {

using FileNames = google::protobuf::RepeatedPtrField<std::string>;

struct RunAndLibraries {
  Run run;
  std::vector<const Library*> libraries;
  // What keeps them alive.
  std::vector<std::shared_ptr<const Library>> owners;
};

// Reads them side by side. Without a `mode`, the scans show their own.
absl::StatusOr<RunAndLibraries> ReadRunAndLibraries(
    const std::optional<InputFile>& run, std::optional<SpectrumMode> mode,
    const FileNames& libraries, Workspace& workspace);

// A job stands for its spectra.
std::string LibraryFileOf(const std::string& name);

// Adds the files that compounds are named from. Fails if they are too many.
absl::Status AddNamingFiles(const FileNames& libraries,
                            const std::string& standards_file,
                            std::vector<NeededFile>& needed);

// Null if `name` is empty.
absl::StatusOr<std::shared_ptr<const StandardList>> ReadStandardsIfAny(
    const std::string& name, Workspace& workspace);

// Empty if `name` is.
absl::StatusOr<std::vector<Target>> ReadTargetsIfAny(const std::string& name,
                                                     Workspace& workspace);

}  // namespace unmix::server

#endif  // UNMIX_SERVER_ANALYSES_RUN_INPUT_H_
