#include "tests/end_to_end/fixture.h"

#include <limits>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"

namespace unmix::test {

WithServer::WithServer() {
  StartServer();
  client_.emplace(address_);
}

int WithServer::StopServer(int signal) {
  server_->Signal(signal);
  return server_->Wait();
}

void WithServer::StartServer() {
  server_ = std::make_unique<Process>(std::vector<std::string>{
      kUnmixd, "--listen", address_, "--data-dir", folder_ / "data",
      "--workers", "2", "--drain-time", "0"});
  WaitUntil([&] {
    if (absl::StrContains(server_->err(), "unmixd: "))
      throw std::runtime_error(server_->err());
    return absl::EndsWith(server_->out(), "\n");
  });
  const std::string line = server_->out();
  address_ =
      std::string(absl::StripAsciiWhitespace(line.substr(line.rfind(' '))));
}

std::string WithServer::Upload(const std::string& name,
                               const std::string& content) {
  return Value(client().Upload(folder_.Write(name, content))).name();
}

std::string WithServer::Submit(const v1::Job& job) {
  return Value(client().CreateJob(job)).name();
}

v1::Job WithServer::RunToEnd(const v1::Job& job) {
  return Value(client().Wait(Submit(job)));
}

void WithServer::WaitForState(const std::string& job, v1::Job::State state) {
  WaitUntil([&] { return Value(client().GetJob(job)).state() == state; });
}

std::vector<v1::JobEvent> WithServer::Events(const std::string& job,
                                             int64_t after_number) {
  std::vector<v1::JobEvent> events;
  Value(client().Wait(
      job, [&](const v1::JobEvent& event) { events.push_back(event); },
      after_number));
  return events;
}

v1::File WithServer::ExportOf(const v1::Job& job,
                              const std::string& display_name) {
  for (const v1::File& file : job.exports()) {
    if (file.display_name() == display_name) return file;
  }
  throw std::runtime_error("no " + display_name + " in " + job.DebugString());
}

std::string WithServer::ContentOf(const v1::File& file) {
  EXPECT_THAT(client().Download(file, folder_ / "download"), IsOk());
  return ReadFile(folder_ / "download");
}

v1::Job WithServer::IdentifyJob() {
  v1::Job simulate;
  simulate.mutable_simulate();
  const v1::Job simulated = RunToEnd(simulate);
  v1::Job job;
  job.mutable_identify()->add_runs(ExportOf(simulated, "run.mzML").name());
  job.mutable_identify()->add_libraries(
      ExportOf(simulated, "library.msp").name());
  return job;
}

v1::Job FactorizeJob(int rows, int columns) {
  v1::Job job;
  job.mutable_factorize()->mutable_options()->set_rank(2);
  v1::Matrix& matrix = *job.mutable_factorize()->mutable_matrix();
  matrix.set_rows(rows);
  matrix.set_columns(columns);
  for (int i = 0; i < rows; ++i) {
    for (int j = 0; j < columns; ++j)
      matrix.add_values((i % 2) * (j % 3) + (i % 3) * (j % 4));
  }
  return job;
}

v1::Job EndlessJob() {
  v1::Job job = FactorizeJob(100, 100);
  job.mutable_factorize()->mutable_options()->set_tolerance(0);
  job.mutable_factorize()->mutable_options()->set_max_iterations(
      std::numeric_limits<int>::max());
  return job;
}

}  // namespace unmix::test
