#include "client/cli/out_folder.h"

#include <unistd.h>

#include <algorithm>
#include <system_error>

#include "absl/strings/str_cat.h"
#include "client/cli/analyses.h"

namespace unmix::cli {
namespace {

namespace fs = std::filesystem;

std::vector<std::string> PossibleExports(const v1::Job& job) {
  const AnalysisCommand* command = CommandOf(job);
  return command == nullptr ? std::vector<std::string>() : command->exports;
}

}  // namespace

absl::Status CheckOutFolder(const Invocation& invocation) {
  const fs::path folder = invocation.out;
  std::error_code error;
  fs::path existing = fs::absolute(folder, error);
  while (!fs::exists(existing, error) && existing.has_relative_path())
    existing = existing.parent_path();
  if (!fs::is_directory(existing, error) ||
      access(existing.c_str(), W_OK | X_OK) != 0) {
    return absl::InvalidArgumentError(absl::StrCat(
        "cannot write to ", folder.string(), ": ", existing.string(),
        " is not a writable folder. Choose another with --out."));
  }
  std::vector<std::string> inputs = invocation.inputs;
  inputs.insert(inputs.end(), invocation.libraries.begin(),
                invocation.libraries.end());
  for (const auto& [field, path] : invocation.named_inputs)
    inputs.push_back(path);
  for (const std::string& name : PossibleExports(invocation.job)) {
    for (const std::string& input : inputs) {
      if (!fs::equivalent(input, folder / name, error)) continue;
      return absl::InvalidArgumentError(
          absl::StrCat("the result would overwrite the input ", input,
                       ". Choose another folder with --out."));
    }
  }
  return absl::OkStatus();
}

std::vector<std::string> LeftoverResults(const v1::Job& job,
                                         const fs::path& folder) {
  std::vector<std::string> names = PossibleExports(job);
  std::erase_if(names, [&](const std::string& name) {
    std::error_code ignored;
    return !fs::exists(folder / name, ignored) ||
           std::ranges::any_of(job.exports(), [&](const v1::File& file) {
             return file.display_name() == name;
           });
  });
  return names;
}

}  // namespace unmix::cli
