// The run and the libraries of an analysis.

#ifndef UNMIX_SERVER_ANALYSES_RUN_INPUT_H_
#define UNMIX_SERVER_ANALYSES_RUN_INPUT_H_

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "core/annotation/target.h"
#include "core/run/run.h"
#include "server/analyses/adapter.h"

namespace unmix::server {

// For one job, which holds them all in memory at once.
inline constexpr int kMaxLibraries = 20;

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

// Empty if `name` is.
absl::StatusOr<std::vector<Target>> ReadTargetsIfAny(const std::string& name,
                                                     Workspace& workspace);

}  // namespace unmix::server

#endif  // UNMIX_SERVER_ANALYSES_RUN_INPUT_H_
