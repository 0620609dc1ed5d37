#include "core/io/child_process.h"

#include <csignal>
#include <fstream>

#include "tests/core/support.h"
#include "tests/support/files.h"

namespace unmix::test {
namespace {

std::optional<std::string> OutputOfChild(
    absl::FunctionRef<bool(ChildOutput)> body) {
  return Value(RunInChild(
      {.memory_bytes = 1 << 26, .output_bytes = 10, .processor_seconds = 1},
      Context(), body));
}

TEST(ChildProcess, GivesItsOutputAndOpensNoFile) {
  const TempFolder folder;
  const std::filesystem::path path = folder.Write("f", "x");
  EXPECT_EQ(OutputOfChild([&](ChildOutput output) {
              output(std::ifstream(path).is_open() ? "open" : "closed");
              return true;
            }),
            "closed");
}

TEST(ChildProcess, ACrashALoopOrAFloodGivesNothing) {
  EXPECT_FALSE(OutputOfChild([](ChildOutput) { return raise(SIGSEGV) == 0; }));
  EXPECT_FALSE(OutputOfChild([](ChildOutput) {
    const volatile bool goes_on = true;
    while (goes_on) std::this_thread::yield();
    return true;
  }));
  EXPECT_FALSE(OutputOfChild([](ChildOutput output) {
    output(std::string(1 << 20, 'x'));
    return true;
  }));
}

}  // namespace
}  // namespace unmix::test
