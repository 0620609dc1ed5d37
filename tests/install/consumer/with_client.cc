// with_client RUN LIBRARY SERVER OUT: identifies the run, into the folder OUT.

#include <unmix/client.h>

#include <iostream>

namespace {

absl::Status Identify(char** argv) {
  unmix::client::Client client(argv[3]);
  const absl::StatusOr<unmix::v1::File> run = client.Upload(argv[1]);
  if (!run.ok()) return run.status();
  const absl::StatusOr<unmix::v1::File> library = client.Upload(argv[2]);
  if (!library.ok()) return library.status();
  unmix::v1::Job request;
  request.mutable_identify()->add_runs(run->name());
  request.mutable_identify()->add_libraries(library->name());
  absl::StatusOr<unmix::v1::Job> job = client.CreateJob(request);
  if (job.ok()) job = client.Wait(job->name());
  return job.ok() ? client.DownloadExports(*job, argv[4]) : job.status();
}

}  // namespace

int main(int /*argc*/, char** argv) {
  const absl::Status status = Identify(argv);
  if (!status.ok()) std::cerr << status << '\n';
  return status.ok() ? 0 : 1;
}
