#include "server/rpc/handler.h"
#include "server/rpc/services.h"
#include "unmix/v1/jobs.grpc.pb.h"

namespace unmix::server {
namespace {

class JobService final : public v1::JobService::Service {
 public:
  JobService(JobStore& jobs, JobQueue& queue) : jobs_(jobs), queue_(queue) {}

  grpc::Status CreateJob(grpc::ServerContext* /*call*/,
                         const v1::CreateJobRequest* request,
                         v1::Job* job) override {
    return Respond(job, [&] { return queue_.Submit(*request); });
  }

  grpc::Status GetJob(grpc::ServerContext* /*call*/,
                      const v1::GetJobRequest* request, v1::Job* job) override {
    return Respond(job, [&] { return jobs_.Get(request->name()); });
  }

  grpc::Status ListJobs(grpc::ServerContext* /*call*/,
                        const v1::ListJobsRequest* request,
                        v1::ListJobsResponse* page) override {
    return Respond(page, [&] { return jobs_.List(*request); });
  }

  grpc::Status CancelJob(grpc::ServerContext* /*call*/,
                         const v1::CancelJobRequest* request,
                         v1::Job* job) override {
    return Respond(job, [&] { return queue_.Cancel(request->name()); });
  }

  grpc::Status DeleteJob(grpc::ServerContext* /*call*/,
                         const v1::DeleteJobRequest* request,
                         google::protobuf::Empty* /*empty*/) override {
    return Handle([&] { return jobs_.Delete(request->name()); });
  }

  grpc::Status WatchJob(grpc::ServerContext* call,
                        const v1::WatchJobRequest* request,
                        grpc::ServerWriter<v1::JobEvent>* writer) override {
    return Handle([&] {
      return queue_.Watch(
          *request, CallContext(*call),
          [&](const v1::JobEvent& event) { return writer->Write(event); });
    });
  }

 private:
  JobStore& jobs_;
  JobQueue& queue_;
};

}  // namespace

std::unique_ptr<grpc::Service> NewJobService(JobStore& jobs, JobQueue& queue) {
  return std::make_unique<JobService>(jobs, queue);
}

}  // namespace unmix::server
