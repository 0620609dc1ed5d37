#include <iostream>

#include "server/base/errors.h"
#include "server/cli/admin_commands.h"
#include "server/cli/flags.h"
#include "server/cli/serve.h"

namespace unmix::server {
namespace {

int Main(int argc, char** argv) {
  CommandLine line;
  if (const std::optional<int> code = ParseCommandLine(argc, argv, line))
    return *code;
  const bool serves = line.command == CommandLine::Command::kServe;
  absl::Status status = CatchExceptions(
      [&] { return serves ? Serve(line.options) : RunAdminCommand(line); });
  // A token that did not arrive must not look like one that did.
  if (!serves && !std::cout.flush())
    status.Update(absl::InternalError("cannot write to standard output."));
  if (status.ok()) return 0;
  std::cerr << "unmixd: " << status.message() << '\n';
  return absl::IsInvalidArgument(status) ? 2 : 1;
}

}  // namespace
}  // namespace unmix::server

int main(int argc, char** argv) { return unmix::server::Main(argc, argv); }
