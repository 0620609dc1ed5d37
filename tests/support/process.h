#ifndef UNMIX_TESTS_SUPPORT_PROCESS_H_
#define UNMIX_TESTS_SUPPORT_PROCESS_H_

#include <sys/types.h>

#include <functional>
#include <string>
#include <vector>

#include "tests/support/files.h"

namespace unmix::test {

// A child process whose output is kept. It is killed with the object.
class Process {
 public:
  // `environment` holds NAME=VALUE settings to add.
  explicit Process(const std::vector<std::string>& arguments,
                   const std::vector<std::string>& environment = {});
  ~Process();

  void Signal(int signal) const;

  // Waits for the end. Returns the exit code, or 128 plus the fatal signal.
  int Wait();

  std::string out() const { return ReadFile(folder_ / "out"); }
  std::string err() const { return ReadFile(folder_ / "err"); }

 private:
  TempFolder folder_;
  pid_t pid_ = -1;
};

// Polls `condition`. Ends the test if it is still false after two minutes.
void WaitUntil(const std::function<bool()>& condition);

}  // namespace unmix::test

#endif  // UNMIX_TESTS_SUPPORT_PROCESS_H_
