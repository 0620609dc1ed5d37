#ifndef UNMIX_TESTS_END_TO_END_FIXTURE_H_
#define UNMIX_TESTS_END_TO_END_FIXTURE_H_

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "client/cpp/client.h"
#include "tests/support/process.h"
#include "tests/support/status.h"

namespace unmix::test {

inline constexpr char kUnmix[] = UNMIX_BIN_DIR "/unmix";
inline constexpr char kUnmixd[] = UNMIX_BIN_DIR "/unmixd";

// Tests against a real unmixd with two workers, on a free port of loopback.
class WithServer : public ::testing::Test {
 protected:
  WithServer();

  // Returns the server's exit code.
  int StopServer(int signal);
  // On the same port and folder as before.
  void StartServer();

  client::Client& client() { return *client_; }
  std::string Upload(const std::string& name, const std::string& content);
  std::string Submit(const v1::Job& job);
  v1::Job RunToEnd(const v1::Job& job);
  void WaitForState(const std::string& job, v1::Job::State state);
  std::vector<v1::JobEvent> Events(const std::string& job,
                                   int64_t after_number = 0);
  v1::File ExportOf(const v1::Job& job, const std::string& display_name);
  std::string ContentOf(const v1::File& file);

  // Identifies a run that the server simulates.
  v1::Job IdentifyJob();

  TempFolder folder_;
  std::string address_ = "127.0.0.1:0";

 private:
  std::unique_ptr<Process> server_;
  std::optional<client::Client> client_;
};

// Factorizes an inline matrix of exact rank 2.
v1::Job FactorizeJob(int rows = 6, int columns = 8);

// Runs until it is cancelled.
v1::Job EndlessJob();

}  // namespace unmix::test

#endif  // UNMIX_TESTS_END_TO_END_FIXTURE_H_
