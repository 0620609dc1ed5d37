// The one place where the command line lists the analyses. Their flags come
// from the messages of the API.

#ifndef UNMIX_CLIENT_CLI_ANALYSES_H_
#define UNMIX_CLIENT_CLI_ANALYSES_H_

#include <span>
#include <string>
#include <vector>

#include "client/cli/result_view.h"
#include "unmix/v1/jobs.pb.h"

namespace unmix::cli {

struct AnalysisCommand {
  // Its positional argument, or its --library.
  struct Input {
    // Null if the analysis has no such input.
    const char* help = nullptr;
    // Of a positional argument.
    const char* name = nullptr;
    // Whether --library is, unless --standards is given. A positional argument
    // always is.
    bool required = true;
  };

  // That of the job's field for it.
  const char* name;
  const char* description;
  Input input = {};
  Input libraries = {};
  // The end of its help.
  const char* footer;
  // The files that it may write and that an analysis may read. A command
  // refuses to overwrite its input with one, and names those that an earlier
  // result left in its folder.
  std::vector<std::string> exports = {};
  // What it prints of a result.
  std::string (ResultView::*account)(const v1::Summary&) const;
};

// In the order of the help.
std::span<const AnalysisCommand> AnalysisCommands();

// Null if the job is of an analysis that this release does not know.
const AnalysisCommand* CommandOf(const v1::Job& job);

}  // namespace unmix::cli

#endif  // UNMIX_CLIENT_CLI_ANALYSES_H_
