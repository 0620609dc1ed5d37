#include "server/rpc/services.h"

#include "unmix/v1/files.grpc.pb.h"
#include "unmix/v1/jobs.grpc.pb.h"
#include "unmix/v1/users.grpc.pb.h"

namespace unmix::server {
namespace {

using google::protobuf::Empty;

// The method that passes a call to the handler of the same name.
// NOLINTBEGIN(bugprone-macro-parentheses): the arguments are names and types.
#define UNMIX_UNARY(Method, Response)                                         \
  grpc::Status Method(grpc::ServerContext* context,                           \
                      const v1::Method##Request* request, Response* response) \
      override {                                                              \
    return host_.Unary(*context, #Method, &Handlers::Method, *request,        \
                       *response);                                            \
  }
// NOLINTEND(bugprone-macro-parentheses)

template <typename Message>
absl::Status Send(const RpcHost& host, grpc::ServerContext& context,
                  grpc::ServerWriter<Message>& writer, const Message& message) {
  return host.watchdog.Guard(context, [&] { return writer.Write(message); })
             ? absl::OkStatus()
             : absl::CancelledError("the client left or stalled");
}

class FileService final : public v1::FileService::Service {
 public:
  explicit FileService(const RpcHost& host) : host_(host) {}

  UNMIX_UNARY(CreateFile, v1::File)
  UNMIX_UNARY(GetFile, v1::File)
  UNMIX_UNARY(InspectFile, v1::FileSummary)
  UNMIX_UNARY(ListFiles, v1::ListFilesResponse)
  UNMIX_UNARY(DeleteFile, Empty)
  UNMIX_UNARY(PublishFile, v1::File)
  UNMIX_UNARY(UnpublishFile, v1::File)

  grpc::Status UploadFile(grpc::ServerContext* context,
                          grpc::ServerReader<v1::UploadFileRequest>* chunks,
                          v1::File* file) override {
    return host_.Serve(*context, "UploadFile", /*is_stream=*/true,
                       [&](Call& call) -> absl::Status {
                         const std::unique_ptr<Upload> upload =
                             host_.handlers.UploadFile(call);
                         v1::UploadFileRequest chunk;
                         while (host_.watchdog.Guard(
                             *context, [&] { return chunks->Read(&chunk); }))
                           UNMIX_RETURN_IF_ERROR(upload->Add(chunk));
                         UNMIX_ASSIGN_OR_RETURN(*file, upload->Finish());
                         return call.CheckCancelled();
                       });
  }

  grpc::Status DownloadFile(
      grpc::ServerContext* context, const v1::DownloadFileRequest* request,
      grpc::ServerWriter<v1::DownloadFileResponse>* writer) override {
    return host_.Serve(
        *context, "DownloadFile", /*is_stream=*/true,
        [&](Call& call) -> absl::Status {
          call.NoteResource(*request);
          UNMIX_ASSIGN_OR_RETURN(const auto download,
                                 host_.handlers.DownloadFile(call, *request));
          for (v1::DownloadFileResponse chunk;;) {
            UNMIX_ASSIGN_OR_RETURN(*chunk.mutable_data(), download->Next());
            if (chunk.data().empty()) return absl::OkStatus();
            UNMIX_RETURN_IF_ERROR(Send(host_, *context, *writer, chunk));
          }
        });
  }

 private:
  const RpcHost& host_;
};

class JobService final : public v1::JobService::Service {
 public:
  explicit JobService(const RpcHost& host) : host_(host) {}

  UNMIX_UNARY(CreateJob, v1::Job)
  UNMIX_UNARY(GetJob, v1::Job)
  UNMIX_UNARY(ListJobs, v1::ListJobsResponse)
  UNMIX_UNARY(CancelJob, v1::Job)
  UNMIX_UNARY(DeleteJob, Empty)

  grpc::Status WatchJob(grpc::ServerContext* context,
                        const v1::WatchJobRequest* request,
                        grpc::ServerWriter<v1::JobEvent>* writer) override {
    return host_.Serve(
        *context, "WatchJob", /*is_stream=*/true,
        [&](Call& call) -> absl::Status {
          call.NoteResource(*request);
          const std::unique_ptr<Watch> watch =
              host_.handlers.WatchJob(call, *request);
          for (EventPage page; !page.last;) {
            UNMIX_ASSIGN_OR_RETURN(page, watch->Next());
            for (const v1::JobEvent& event : page.events)
              UNMIX_RETURN_IF_ERROR(Send(host_, *context, *writer, event));
          }
          return absl::OkStatus();
        });
  }

 private:
  const RpcHost& host_;
};

class UserService final : public v1::UserService::Service {
 public:
  explicit UserService(const RpcHost& host) : host_(host) {}

  UNMIX_UNARY(GetCurrentUser, v1::User)

 private:
  const RpcHost& host_;
};

}  // namespace

std::vector<std::unique_ptr<grpc::Service>> NewServices(const RpcHost& host) {
  std::vector<std::unique_ptr<grpc::Service>> services;
  services.push_back(std::make_unique<FileService>(host));
  services.push_back(std::make_unique<JobService>(host));
  services.push_back(std::make_unique<UserService>(host));
  return services;
}

}  // namespace unmix::server
