// Keeps the folder of --out from losing or mixing results.

#ifndef UNMIX_CLIENT_CLI_OUT_FOLDER_H_
#define UNMIX_CLIENT_CLI_OUT_FOLDER_H_

#include <filesystem>
#include <string>
#include <vector>

#include "absl/status/status.h"
#include "client/cli/invocation.h"

namespace unmix::cli {

// OK if the folder can be written and no input would be overwritten. Ask before
// the work, whose result a private server would take with it.
absl::Status CheckOutFolder(const Invocation& invocation);

// The files in `folder` that this kind of job can export and `job` did not.
std::vector<std::string> LeftoverResults(const v1::Job& job,
                                         const std::filesystem::path& folder);

}  // namespace unmix::cli

#endif  // UNMIX_CLIENT_CLI_OUT_FOLDER_H_
