#ifndef UNMIX_SERVER_SLURM_PROGRAM_H_
#define UNMIX_SERVER_SLURM_PROGRAM_H_

#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/time/time.h"

namespace unmix::server {

struct ProgramOutcome {
  bool succeeded = false;
  std::string out;
  std::string errors;
};

// Runs a program from the PATH, without a shell, and waits for it. It gets only
// those variables of the environment whose entries begin with one of `kept`.
// DEADLINE_EXCEEDED if it had to be killed after `limit`.
absl::StatusOr<ProgramOutcome> RunProgram(std::vector<std::string> arguments,
                                          const std::vector<std::string>& kept,
                                          absl::Duration limit);

}  // namespace unmix::server

#endif  // UNMIX_SERVER_SLURM_PROGRAM_H_
